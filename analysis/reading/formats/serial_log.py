"""What a microcontroller prints: `t:0.005,ax:0.27`, `t=5 ms ax=0.27`, `>ax:0.27`, or JSON lines."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from analysis.reading.delimited.clock import is_stamp
from analysis.reading.delimited.numbers import is_failed_number

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_PAIR = re.compile(
    r"""(?<![\w.:/])([^\W\d][\w ./()\[\]°^%]{0,40}?)["']? *[:=][ \t]*["']?"""
    # A comma between digits is a decimal comma, since every value has a name before it.
    rf"((?>[+-]?\d+,\d+(?![\d.]|,[\d+-])|{_NUMBER})(?![:.\d])|(?i:[+-]?(?:nan|inf|ovf|null))\b)"
    # A word after the number is its unit, unless it is the next name.
    r"""(?: ?([^\W\d][^\s,;|:="'}]{0,7}+|°\w?|%)(?![^\s,;|])(?! *[:=]))?"""
)
_LEAD = re.compile(r"\[?\s*([\d][\d:./TZ+ -]*?)\s*(?:\]|->|>|[,;\t|]| (?=[^\W\d]))")
_SAMPLED_LINES = 200
_LONGEST_LINE = 4096
_FEWEST_RECORDS = 3
_RARE = 0.1  # of the commonest name's count; a rarer one is a message or a setting
_UNLABELLED_DIGITS = 0.2


class Log(NamedTuple):
    lines: list[str]  # tab-separated, under a heading
    rows: list[int]  # for each, the row of the file that it starts in, from 1
    warnings: tuple[str, ...]


def as_delimited(lines: Sequence[str]) -> Log | None:
    """None for any other text."""
    if not _is_log(lines):
        return None
    found = [_pairs(line) for line in lines]
    counts = Counter(name for pairs in found for name, _ in pairs)
    names = [name for name in counts if counts[name] > max(1, _RARE * max(counts.values()))]
    spelling = {name.casefold(): name for name in names} | {name: name for name in names}
    # The order of a whole line, which the first, caught half way, may not be.
    fullest = [name for name, _ in max(found, key=lambda p: sum(n in names for n, _ in p))]
    names.sort(key=lambda name: fullest.index(name) if name in fullest else len(fullest))
    records: list[dict[str, str]] = []
    above, starts, passed = [], [], 0
    one_a_line = sum(name in names for name in fullest if name) == 1
    for row, (line, pairs) in enumerate(zip(lines, found, strict=True), 1):
        own = {
            known: v
            for n, v in pairs
            if (known := spelling.get(n, spelling.get(n.casefold()))) is not None
        }
        if not own.keys() - {""}:
            passed += bool(records and line.strip())
            above += [line] * (not records)
        elif records and one_a_line and not (own.keys() - {""}) & records[-1].keys():
            records[-1] = own | records[-1]
        else:
            records.append(own)
            starts.append(row)
    rows = ["\t".join(record.get(name, "") for name in names) for record in records]
    heading = "\t".join(name or "time" for name in names)
    settings = [f"# {' '.join(line.split())}" for line in above if re.search("[:=]", line)]
    warning = f"lines among the samples that hold none are passed over: {passed:,}"
    starts = [0] * (len(settings) + 1) + starts
    return Log([*settings, heading, *rows], starts, (warning,) * bool(passed))


def _is_log(lines: Sequence[str]) -> bool:
    """Most lines hold pairs and no other numbers, and their names come again and again."""
    starts = range(0, len(lines), max(_SAMPLED_LINES, len(lines) // 3))
    sample = [
        line for n in starts for line in lines[n : n + _SAMPLED_LINES] if re.search(r"\d", line)
    ]
    names: Counter[str] = Counter()
    logged = 0
    for line in sample:
        pairs = _pairs(line) if ":" in line or "=" in line else []
        explained = _digits("".join(name + value for name, value in pairs))
        if any(name for name, _ in pairs) and explained >= (1 - _UNLABELLED_DIGITS) * _digits(line):
            logged += 1
            names.update(name for name, _ in pairs if name)
    return 2 * logged > len(sample) and max(names.values()) >= max(_FEWEST_RECORDS, logged / 20)


def _pairs(line: str) -> list[tuple[str, str]]:
    """A time that a terminal put before the line has no name."""
    line, pairs = line[:_LONGEST_LINE].strip(), []
    if (lead := _LEAD.match(line)) and (is_stamp(lead[1]) or re.fullmatch(_NUMBER, lead[1])):
        pairs, line = [("", lead[1])], line[lead.end() :]
    for name, value, unit in _PAIR.findall(line):
        pairs.append(
            (name.strip(), value if is_failed_number(value) else f"{value} {unit}".strip())
        )
    return pairs


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))
