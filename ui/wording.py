"""Causes and figures, as the window shows them."""

from analysis.arrays import to_db

_SILENCE = 1e-9  # what is left by rounding where a partial should be 0


def capitalised(text: str) -> str:
    """Unless it starts with a file's name."""
    first = text.partition(" ")[0]
    return text[0].upper() + text[1:] if first.isalpha() else text


def sentence(cause: str) -> str:
    return f"{capitalised(cause)}." if cause else ""


def figure(value: float, places: int) -> str:
    """Never "-0"."""
    return f"{value:z.{places}f}"


def level_text(amplitude: float) -> str:
    if amplitude < _SILENCE:
        return "silent"
    return f"{figure(float(to_db(amplitude)), 1)} dB ({amplitude:.3g})"


def degrees_text(degrees: float) -> str:
    return f"{figure(degrees, 0)}°"
