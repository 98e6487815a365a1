"""Turns an instrument into the memory that the callback reads. Runs off the audio thread."""

__all__: list[str] = []
