"""The timbre, its edits, and the engine that plays it."""

__all__: list[str] = []
