"""One voice's spectrum for one block."""

__all__: list[str] = []
