"""A network analyser's Touchstone file, version 1 or 2, of any number of ports.

scikit-rf reads these too, but would bring pandas with it.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from analysis.errors import SinewrightError
from analysis.reading.audio.decoded import TRUNCATED
from analysis.reading.formats.assembling import Column, table_of
from analysis.reading.table import Table

_UNITS = {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz"}
_FORMS = {
    "ri": ("Real {}", "Imaginary {}"),
    "ma": ("Magnitude {}", "Phase {} (deg)"),
    "db": ("Magnitude {} (dB)", "Phase {} (deg)"),
}
_OPTION_LINE = re.compile(
    r"#\s*((?:(?:[kmg]?hz|[syzhg]|ri|ma|db|r(?:\s+[\d.e+-]+)+)(?:\s+|$)){0,4})"
)
_SEARCHED_LINES = 500
_TWO_PORT_NUMBERS, _NOISE_NUMBERS = 9, 5


def touchstone_table(lines: Sequence[str]) -> Table | None:
    """None for any other text. The noise parameters that may follow are no part of the response."""
    top = [line.partition("!")[0].strip().lower() for line in lines[:_SEARCHED_LINES]]
    first = next((n for n, line in enumerate(top) if line and not line.startswith("[")), 0)
    options = _OPTION_LINE.fullmatch(top[first])
    words = options[1].split() if options else []
    # All options have defaults, but `# s` or `# Hz dB` alone could head any table.
    declared = any(line.startswith("[version]") for line in top[:first])
    commented = any(line.lstrip().startswith("!") for line in lines[:first])
    if not (options and (declared or "r" in words or len(words) > 2 or (commented and not words))):
        return None
    records, rows = _records(lines, first + 1, declared)
    if not records:
        return None
    whole = len(records) - (len(records[-1]) < len(records[0]))
    uneven = next((n for n in range(whole) if len(records[n]) != len(records[0])), None)
    pairs = _port_pairs(len(records[0]) // 2, " ".join(top))
    if uneven is not None or not pairs:
        raise SinewrightError(
            f"row {rows[uneven or 0]} has the wrong number of values for Touchstone"
        )
    form = next((_FORMS[word] for word in words if word in _FORMS), _FORMS["ma"])
    letter = next((word.upper() for word in words if word in tuple("syzhg")), "S")
    unit = next((_UNITS[word] for word in words if word in _UNITS), "GHz")
    names = [
        f"Frequency ({unit})",
        *(part.format(letter + pair) for pair in pairs for part in form),
    ]
    return table_of(
        list(map(Column, names, np.array(records[:whole]).T)),
        rows=np.array(rows[:whole]),
        warnings=(TRUNCATED,) * (whole < len(records)),
    )


def _records(
    lines: Sequence[str], first: int, declared: bool
) -> tuple[list[list[float]], list[int]]:
    """A frequency with its pairs, which may run on over several lines, and where each starts."""
    records: list[list[float]] = []
    rows, reading = [], not declared
    for row, line in enumerate(lines[first:], first + 1):
        line = line.partition("!")[0].strip()
        if line.startswith("["):
            reading = line.lower().startswith("[network data]")
        elif reading and line and not line.startswith("#"):
            try:
                numbers = [float(word.replace(",", ".")) for word in line.split()]
            except ValueError:
                raise SinewrightError(f"row {row} ({line[:40]!r}) is no row of numbers") from None
            two_port = records and len(records[-1]) == _TWO_PORT_NUMBERS
            if two_port and len(numbers) == _NOISE_NUMBERS and numbers[0] <= records[-1][0]:
                break
            if len(numbers) % 2 == 0 and records:
                records[-1] += numbers
            else:
                records.append(numbers)
                rows.append(row)
    return records, rows


def _port_pairs(count: int, keywords: str) -> list[str]:
    half = re.search(r"\[matrix format\]\s*(lower|upper)", keywords)
    ports = range(1, 1 + math.isqrt(2 * count if half else count))
    pairs = [(to, of) for to in ports for of in ports]
    if half:
        pairs = [(to, of) for to, of in pairs if (of <= to if half[1] == "lower" else of >= to)]
    elif len(ports) == 2 and not re.search(r"data order\]\s*12_21", keywords):
        pairs = [(of, to) for to, of in pairs]
    gap = "_" * (len(ports) > 9)
    return [f"{to}{gap}{of}" for to, of in pairs] if len(pairs) == count else []
