"""Other programs' formats."""

__all__: list[str] = []
