"""From MIDI bytes and settings to what each voice is to do."""

__all__: list[str] = []
