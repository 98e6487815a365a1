"""The code that runs in the callback. Only the build imports it."""

__all__: list[str] = []
