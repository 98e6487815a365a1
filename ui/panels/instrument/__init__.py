"""The notes of an instrument, by key and velocity."""

__all__: list[str] = []
