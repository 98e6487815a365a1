"""Stored sounds: our file format, the library and other programs' formats."""

__all__: list[str] = []
