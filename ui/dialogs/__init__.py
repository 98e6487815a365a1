"""The dialogs."""

__all__: list[str] = []
