"""Numbers within a warning."""

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))


def hertz(value: float, digits: int = 4) -> str:
    scale, prefix = next((each for each in _PREFIXES if value >= each[0]), (1.0, ""))
    return f"{float(f'{value / scale:.{digits}g}'):g} {prefix}Hz"
