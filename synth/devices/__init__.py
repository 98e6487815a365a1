"""Audio output, audio input and MIDI ports."""

__all__: list[str] = []
