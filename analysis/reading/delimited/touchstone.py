"""Headings for a network analyser's Touchstone file, whose option line stands in for them."""

import re
from collections.abc import Sequence

_UNITS = {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz"}
_FORMS = {
    "ri": ("Real {}", "Imaginary {}"),
    "ma": ("Magnitude {}", "Phase {} (deg)"),
    "db": ("Magnitude {} (dB)", "Phase {} (deg)"),
}
_PORTS = {3: ("11",), 9: ("11", "21", "12", "22")}  # by the number of columns
_OPTION_LINE = re.compile(r"#\s*((([kmg]?hz|[syzhg]|ri|ma|db|r\s+[\d.e+]+)(\s+|$)){3,4})(!.*)?")


def touchstone_headings(header: Sequence[str], columns: int) -> list[str]:
    """From a line such as `# MHz S DB R 50`. Empty where there is none."""
    options = (_OPTION_LINE.fullmatch(line.strip().lower()) for line in header)
    words = next((found[1].split() for found in options if found), [])
    form = next((_FORMS[word] for word in words if word in _FORMS), None)
    letter = next((word.upper() for word in words if word in tuple("syzhg")), None)
    if not (form and letter and columns in _PORTS):
        return []
    unit = next((_UNITS[word] for word in words if word in _UNITS), "GHz")
    parts = [part.format(letter + ports) for ports in _PORTS[columns] for part in form]
    return [f"Frequency ({unit})", *parts]
