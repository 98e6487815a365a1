"""How the workspace words a pitch."""

from analysis.notes import nearest_note, note_name


def pitch_text(pitch_hz: float) -> str:
    """As `A4 +3 cents`."""
    note, cents = nearest_note(pitch_hz)
    return f"{note_name(note)} {round(cents):+d} cents".replace(" -", " −")
