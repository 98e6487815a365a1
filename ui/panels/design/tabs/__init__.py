"""The tabs beside the editors."""

__all__: list[str] = []
