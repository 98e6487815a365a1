"""The sound's live controls."""

__all__: list[str] = []
