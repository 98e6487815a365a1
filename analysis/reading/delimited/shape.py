"""Which delimiter a table uses, and which of its columns hold numbers, judged from a sample."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from analysis.errors import SinewrightError
from analysis.reading.delimited.cells import SPACES, SPACES_AND_PAIRS, is_remark, split_cells
from analysis.reading.delimited.clock import is_stamp
from analysis.reading.delimited.numbers import any_number, is_failed_number, is_label, split_unit

MAX_COLUMNS = 255
_SAMPLED_LINES = 150  # from the top, and as many again spread over the rest
_SAMPLED_CHARACTERS = 8192  # of a line
_DELIMITERS = ("\t", ";", "|", ",", ", ", SPACES)  # the first wins a tie
_COMPLEX_PAIR = re.compile(r"\s*[\d.e+-]+\s[\s(\d.e+-]*\.[\de+-]+(dB)?,\s*[+-]?\d+\.\d")
_COMMA_BETWEEN_DIGITS = re.compile(r"([+-]?\d{1,300}),\d+([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Shape:
    delimiter: str
    rows: list[list[str]]  # the sampled lines that share the commonest pattern of numbers
    filled: tuple[int, ...]  # the places that hold a number in all of those
    numeric_rows: list[list[str]]  # these and the other sampled lines with a number first

    @property
    def width(self) -> int:
        return Counter(map(len, self.rows)).most_common(1)[0][0]

    @property
    def digits(self) -> int:
        """How much of the sample this reading explains."""
        return sum(sum(map(str.isdigit, row[place])) for row in self.rows for place in self.filled)

    def columns(self) -> tuple[int, ...]:
        """The places of all columns of numbers, also those with gaps or unreadable cells."""
        return tuple(
            place
            for place in range(max(map(len, self.numeric_rows)))
            if place in self.filled or self._is_column(place)
        )

    def _is_column(self, place: int) -> bool:
        rows = [row for row in self.numeric_rows if place < len(row) and row[place]]
        # Among mostly empty cells, `5 mm disc` is a remark and not a number gone wrong.
        if 2 * len(rows) < len(self.numeric_rows) and not any(is_numeric(r[place]) for r in rows):
            return False
        numeric = sum(
            (bool(re.match(r"[+-]?[.,]?\d", row[place])) or is_failed_number(row[place]))
            and not (place and is_label(row[place - 1]))
            for row in rows
        )
        return 2 * numeric > len(rows)


def find_shape(lines: Sequence[str], *, delimiter: str | None, decimal: str | None) -> Shape:
    sample = _sample(lines)
    candidates = [delimiter] if delimiter else list(_DELIMITERS)
    if not delimiter and any(_COMPLEX_PAIR.match(line[:200]) for line in sample):
        candidates.append(SPACES_AND_PAIRS)
    shapes = {name: shape for name in candidates if (shape := _shape(sample, name))}
    if not shapes:
        raise SinewrightError("no rows of numbers were found")
    best = max(shapes.values(), key=lambda shape: shape.digits)
    if delimiter:
        return best
    if best.delimiter == "," and ", " in shapes and _has_decimal_commas(shapes[", "], best):
        return shapes[", "]
    if best.delimiter == SPACES and "\t" in shapes and _has_empty_tab_cells(shapes["\t"]):
        return shapes["\t"]
    if {",", "\t"} <= shapes.keys() and (best.delimiter == "," or best.width == 1):
        divides = _commas_divide(lines, sample, decimal)
        best = best if divides is None else shapes["," if divides else "\t"]
    return best


def is_numeric(cell: str) -> bool:
    return any_number(cell) is not None or bool(split_unit(cell)) or is_stamp(cell)


def _sample(lines: Sequence[str]) -> list[str]:
    stride = max(1, len(lines) // _SAMPLED_LINES) | 1  # odd, in case every other line is empty
    chosen = [*lines[:_SAMPLED_LINES], *lines[_SAMPLED_LINES::stride]]
    starts = (line[:_SAMPLED_CHARACTERS] for line in chosen)
    return [line for line in starts if re.search(r"\d", line) and not is_remark(line)]


def _shape(sample: Sequence[str], delimiter: str) -> Shape | None:
    rows = [split_cells(line, delimiter)[: MAX_COLUMNS + 1] for line in sample]
    numbers = [{place for place, cell in enumerate(row) if is_numeric(cell)} for row in rows]
    labels = Counter(cell for row in rows for cell in row)
    patterns = [
        # A number after a label that occurs once is a setting, as in `Record Length,2500`.
        frozenset(p for p in places if not (p and labels[row[p - 1]] == 1 and is_label(row[p - 1])))
        for row, places in zip(rows, numbers, strict=True)
    ]
    if not any(patterns):
        return None
    counts = Counter(patterns)
    commonest = max(counts, key=lambda pattern: counts[pattern] * len(pattern))
    alike = [index for index, pattern in enumerate(patterns) if pattern == commonest]
    filled = tuple(sorted(set.intersection(*(numbers[index] for index in alike))))
    numeric_rows = [row for row, places in zip(rows, numbers, strict=True) if filled[0] in places]
    return Shape(delimiter, [rows[index] for index in alike], filled, numeric_rows)


def _has_decimal_commas(spaced: Shape, unspaced: Shape) -> bool:
    """As in `0,5, 1,25`, where only the commas between cells are followed by a space."""
    return spaced.digits == unspaced.digits and 1 < len(spaced.filled) < len(unspaced.filled)


def _has_empty_tab_cells(shape: Shape) -> bool:
    """Splitting such rows at any space would move cells into their neighbours' columns."""
    return shape.width > 1 and all(len(row) == shape.width for row in shape.numeric_rows)


def _commas_divide(lines: Sequence[str], sample: Sequence[str], decimal: str | None) -> bool | None:
    """Whether lines such as `1,5` hold two cells or one. None where the question does not arise."""
    numeric = [line.strip() for line in sample if re.fullmatch(r"[\d.,eE+-]+", line.strip())]
    split = [line for line in numeric if "," in line]
    pairs = [pair for line in split if (pair := _COMMA_BETWEEN_DIGITS.fullmatch(line))]
    if len(pairs) < len(split) or not split:
        return True if 2 * len(split) > len(numeric) else None
    if decimal:
        return decimal == "."
    if any(re.search(r"^-0,|,0\d", line) for line in split):
        return False
    firsts = [int(pair[1]) for pair in pairs]
    whole = sum("," not in line for line in numeric[:-1])  # the last line may be cut off
    ordered = firsts == sorted(firsts) or firsts == sorted(firsts, reverse=True)
    if ordered and 2 * len(set(firsts)) > len(firsts) and not whole:
        return True
    written = (line.strip() for line in islice(lines, _SAMPLED_LINES) if line.strip())
    heading = next((above for above, line in pairwise(written) if line == numeric[0]), "")
    if heading or whole:
        return "," in heading
    raise SinewrightError(
        f"{split[0]!r} could be one number with a decimal comma or two columns; "
        "add a heading row, or say whether the decimal mark is a comma or a point"
    )
