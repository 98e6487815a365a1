"""What `sbf` and `restore` share."""

import sys
from collections.abc import Iterable

from presets.exchange.transient_csv import Columns


def state_assumptions(assumptions: Iterable[str]) -> None:
    for assumption in assumptions:
        print(f"assumed: {assumption}", file=sys.stderr)


def print_columns(columns: Columns) -> None:
    print("".join(f"{name:>16}" for name in columns))
    for row in zip(*columns.values(), strict=True):
        print("".join(f"{number:16.7g}" for number in row))
