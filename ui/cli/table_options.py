"""The options that settle an ambiguous table, for every command that reads one."""

import argparse

from analysis.reading.tables.reader import TableOptions
from ui.cli.console import whole_number

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " "}
_DECIMAL_MARKS = {"point": ".", "comma": ","}


def add_table_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("tables", "needed only where a file is ambiguous").add_argument
    add("--delimiter", choices=_DELIMITERS, help="what divides the columns")
    add("--decimal", choices=_DECIMAL_MARKS, help="the decimal mark")
    add("--encoding", metavar="NAME", help="of the text, such as cp1251 or shift_jis")
    add("--sheet", metavar="NAME", help="which sheet of a workbook")
    add("--block", type=whole_number(1, 10**6), metavar="N", help="which block of numbers, from 1")


def table_options(arguments: argparse.Namespace) -> TableOptions:
    return {
        "delimiter": _DELIMITERS.get(arguments.delimiter),
        "decimal": _DECIMAL_MARKS.get(arguments.decimal),
        "encoding": arguments.encoding,
        "sheet": arguments.sheet,
        "block": None if arguments.block is None else arguments.block - 1,
    }
