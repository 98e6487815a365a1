"""The compiled audio callback and the Python that feeds it."""

__all__: list[str] = []
