"""The command line and the window."""

__all__: list[str] = []
