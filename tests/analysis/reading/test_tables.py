import datetime
import re

import numpy as np
import openpyxl
import pytest

from analysis.errors import SinewrightError
from analysis.reading import (
    parse_table,
    period_from_table,
    read_period,
    read_response,
    read_table,
    read_text,
    read_transient,
)

CLEAN = """Time (µs),Voltage (V)
-500,0.25
-250,1262.5
0,-0.125
250,-1438.375
500,0.0
750,2.0
"""
VALUES = [[-500, 0.25], [-250, 1262.5], [0, -0.125], [250, -1438.375], [500, 0], [750, 2]]
RESPONSE = "Frequency (kHz),Gain (dB),Phase (°)\n0.5,0.0,0.0\n1.5,-3.25,-45.5\n1250.5,-20.0,-90.0\n"


def cells(change):
    """A way of saving that rewrites each number."""
    return lambda text: re.sub(r"-?\d+(\.\d+)?", lambda number: change(number[0]), text)


def european(text):
    return text.replace(",", ";").replace(".", ",")


def grouped(mark):
    return lambda number: f"{float(number):,}".replace(",", mark)


def quoted(text):
    return re.sub(r"[^,\n]+", r'"\g<0>"', text)


def after_heading(extra):
    return lambda text: text.replace("\n", f"\n{extra}\n", 1)


WAYS = {
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "doubled returns": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "empty lines": lambda text: text.replace("\n", "\n \n"),
    "empty rows": lambda text: text.replace("\n", "\n,,\n"),
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "empty first column": lambda text: re.sub(r"(?m)^(?=.)", ",", text),
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", " "),
    "aligned": lambda text: re.sub(r"([^,\n]+),?", lambda cell: f"{cell[1]:>20}", text),
    "space after comma": lambda text: text.replace(",", ", "),
    "markdown": lambda text: after_heading("|---|---|")(
        re.sub(r"(?m)^.+", r"| \g<0> |", text.replace(",", " | "))
    ),
    "fenced": lambda text: f"```csv\n{text}```\n",
    "decimal commas": european,
    "decimal commas and tabs": lambda text: european(text).replace(";", "\t"),
    "decimal commas and spaces": lambda text: european(text).replace(";", " "),
    "quoted decimal commas": lambda text: quoted(text).replace(".", ","),
    "quoted cells": quoted,
    "quoted lines": lambda text: re.sub(r"(?m)^.+", r'"\g<0>"', text),
    "separator line": lambda text: "sep=;\n" + european(text),
    "titles": lambda text: f"Bench 3, run 12\n2024-03-05\nGain,10\n\n{text}",
    "commented heading": lambda text: f"# made by numpy\n# {text}",
    "comment between rows": lambda text: text.replace("5\n", "5\n# checked\n", 1),
    "dashes for units": lambda text: after_heading(",".join("-" * 3))(text),
    "exponents": cells(lambda number: f"{float(number):+.9E}"),
    "fortran exponents": cells(lambda number: f"{float(number):.9e}".replace("e", "D")),
    "minus signs": lambda text: text.replace("-", "−"),
    "negatives in brackets": cells(lambda number: re.sub(r"-(.*)", r"(\1)", number)),
    "trailing minus": cells(lambda number: re.sub(r"-(.*)", r"\1-", number)),
    "full-width": lambda text: re.sub(r"[\d.()]", lambda sign: chr(ord(sign[0]) + 0xFEE0), text),
    "thousands commas": lambda text: cells(grouped(","))(quoted(text)),
    "thousands points": lambda text: european(cells(grouped("_"))(text)).replace("_", "."),
    "thousands spaces": lambda text: european(cells(grouped("\u202f"))(text)),
}


def arrays(result):
    return [value for value in vars(result).values() if isinstance(value, np.ndarray)]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("read", "text"),
    [(read_period, CLEAN), (read_transient, CLEAN), (read_response, RESPONSE)],
    ids=["period", "transient", "response"],
)
def test_every_way_of_saving_gives_the_clean_result(tmp_path, read, text, way):
    (tmp_path / "clean").write_bytes(text.encode())
    (tmp_path / "other").write_bytes(WAYS[way](text).encode())
    clean, other = read(tmp_path / "clean"), read(tmp_path / "other")
    np.testing.assert_array_equal(arrays(other), arrays(clean))
    assert other.warnings == ()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    (tmp_path / "a.wav").write_bytes(CLEAN.encode(encoding))
    assert read_text(tmp_path / "a.wav") == CLEAN
    table = read_table(tmp_path / "a.wav")
    assert table.values.tolist() == VALUES
    assert (table.units, table.rows.tolist()) == (("μs", "V"), [2, 3, 4, 5, 6, 7])


@pytest.mark.parametrize(
    ("heading", "encoding"), [("Время (мс),Напряжение", "cp1251"), ("時間 (ms),電圧測定", "cp932")]
)
def test_other_code_pages_keep_their_numbers_and_can_be_named(tmp_path, heading, encoding):
    (tmp_path / "a").write_bytes(f"{heading}\n0,1.5\n2,3\n".encode(encoding))
    assert read_table(tmp_path / "a").values.tolist() == [[0, 1.5], [2, 3]]
    assert read_transient(tmp_path / "a", encoding=encoding).times_s.tolist() == [0, 0.002]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,5\n-0,25\n1,5", [[0.5], [-0.25], [1.5]]),
        ("y\n0,5\n0,7\n0,2", [[0.5], [0.7], [0.2]]),
        ("0\n0,5\n1\n0,5", [[0], [0.5], [1], [0.5]]),
        ("U, V\n0,05\n1,5", [[0.05], [1.5]]),
        ("0,5\n1,7\n2,3", [[0, 5], [1, 7], [2, 3]]),
        ("0,0\n1,1\n1,0\n2,0", [[0, 0], [1, 1], [1, 0], [2, 0]]),
        ("x,y\n2,5\n0,7\n1,3", [[2, 5], [0, 7], [1, 3]]),
        ("1,234.5\n2,345.5", [[1, 234.5], [2, 345.5]]),
        ("0,5, 1,25\n1,5, 2,5", [[0.5, 1.25], [1.5, 2.5]]),
        ("1;1,234\n2;2,345", [[1, 1.234], [2, 2.345]]),
        ("500;0,5\n1.000;0,25", [[500, 0.5], [1000, 0.25]]),
        ("0.001;1,5\n1.001;2,5", [[0.001, 1.5], [1.001, 2.5]]),
        ("500 us,2 mV\n1 ms,1 V", [[0.0005, 0.002], [0.001, 1]]),
        ("500 us 2 mV\n1 ms 1 V", [[0.0005, 0.002], [0.001, 1]]),
        ("[0.5, 1, -1]", [[0.5], [1], [-1]]),
        (",0\n0,0.5\n1,0.25", [[0, 0.5], [1, 0.25]]),
        ("0, 1, 0, -1", [[0], [1], [0], [-1]]),
        ("x,0,1,2,3,4,5\ny,5,4,3,2,1,0", [[n, 5 - n] for n in range(6)]),
        ("t,a,b,c,d,e\n0,1,2,3,4,5\n1,1,2,3,4,5", [[0, 1, 2, 3, 4, 5], [1, 1, 2, 3, 4, 5]]),
        ("start,0,5\npeak,1,7\nend,2,3", [[0, 5], [1, 7], [2, 3]]),
        ("1000,2\nt,y\n0,0.5\n1,2\n2,4", [[0, 0.5], [1, 2], [2, 4]]),
        ("t\ta\tb\n0\t1\t\n1\t\t2\n2\t3\t", [[0, 1, np.nan], [1, np.nan, 2], [2, 3, np.nan]]),
        ("t,a,b\n0,1,7\n1,2\n2,3", [[0, 1, 7], [1, 2, np.nan], [2, 3, np.nan]]),
    ],
)
def test_what_the_file_itself_settles(text, values):
    np.testing.assert_array_equal(parse_table(text).values, values)


@pytest.mark.parametrize(
    ("text", "comma", "point"),
    [
        ("0,5\n0,7\n0,2", [[0.5], [0.7], [0.2]], [[0, 5], [0, 7], [0, 2]]),
        ("500;3\n1.000;5", [[500, 3], [1000, 5]], [[500, 3], [1, 5]]),
        ("1\t1,234\n2\t2,345", [[1, 1.234], [2, 2.345]], [[1, 1234], [2, 2345]]),
    ],
)
def test_an_ambiguous_comma_gets_a_message_and_an_option(text, comma, point):
    with pytest.raises(SinewrightError, match=r"could be.*decimal mark"):
        parse_table(text)
    assert parse_table(text, decimal=",").values.tolist() == comma
    assert parse_table(text, decimal=".").values.tolist() == point


@pytest.mark.parametrize("cell", ["abc", "NaN", "inf", "#DIV/0!", "#N/A", "1.2.3", "about 0.5", ""])
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("row", [2, 5, 7])
def test_a_cell_that_is_no_number_is_named_by_its_row(cell, column, row):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    rows[row - 1][column] = cell
    with pytest.raises(SinewrightError, match=f"row {row}, "):
        period_from_table(parse_table("\n".join(map(",".join, rows))))


def test_a_bad_cell_deep_in_a_long_table_is_found():
    lines = [f"{n},{n % 7}.5" for n in range(10_000)]
    lines[7776] = "7776,1.5x"
    with pytest.raises(SinewrightError, match=r"row 7777, column 2: '1\.5x'"):
        parse_table("\n".join(lines)).column(1)


def test_a_bad_cell_in_an_unused_column_does_no_harm():
    period = period_from_table(parse_table("x,y,z\n0,1,2\n1,3,OVER\n2,5,4"))
    assert period.values.tolist() == [1, 3, 5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("x,y\n", "no rows of numbers"),
        ("x,y\n0,1\n", "at least 2 rows"),
        ("x,y\n0.0,\n0.5,\n1.0,", "no column of values"),
        ("0.5\nabc\n0.25\n0.75", "row 2"),
        ("0,0.5\n1,0.5\n2,0.5\n3,0.5\nabc,def\n4,0.5", "row 5"),
        ("0,0.5\n1,0.5\n2,1,5\n3,0.5", "row 3 has 3 cells"),
        ("0 0.5 7\n1 8\n2 0.5 9\n3 0.5 9", "row 2 has 2 cells"),
        ("0,0,0,25\n0,5,-0,75\n1,0,1,5", "both decimals and columns"),
        ("x,y\n0,0,0,25\n0,5,1,75\n1,0,1,5", "both decimals and columns"),
        ("0,1.2x\n1,1.3x", "row 1"),
        ("1,0.5\n1,0.25", "same"),
        ("0,1.5\n1,9.9E+37\n2,1.5", "row 2"),
        ("0,1e308\n1,-1e308", "too large"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    with pytest.raises(SinewrightError, match=cause):
        period_from_table(parse_table(text))


def test_a_value_that_may_be_lost_from_a_single_column_is_named():
    assert "row 3" in parse_table("0.5\n1\n\n2\n3").warnings[0]
    assert "row 2" in parse_table('Run 3\n""\n1\n2').warnings[0]
    assert "'about 0.5'" in parse_table("about 0.5\n1\n2").warnings[0]
    assert parse_table("0.5\n\n1\n\n2\n\n").warnings == ()


def test_a_footer_ends_the_table_with_a_warning():
    table = parse_table(CLEAN + "\nMean,12.5\n")
    assert table.values.tolist() == VALUES
    assert "row 9" in table.warnings[0]


def test_one_of_several_blocks_is_used_and_another_can_be_chosen():
    text = "t\ty\nStep 1\n0\t1\n1\t2\n2\t3\nStep 2\n0\t4\n1\t5\n"
    assert parse_table(text).values[:, 1].tolist() == [1, 2, 3]
    assert "2 blocks" in parse_table(text).warnings[0]
    second = parse_table(text, block=1)
    assert (second.values[:, 1].tolist(), second.names) == ([4, 5], ("t", "y"))


def test_columns_are_found_by_name_or_number():
    table = parse_table(CLEAN)
    assert [table.find_column(name) for name in (1, "2", "Voltage (V)", "voltage")] == [1] * 4
    with pytest.raises(SinewrightError, match=r"no column 'z'.*2 \(Voltage"):
        table.find_column("z")


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_gives_the_sheet_with_the_numbers(tmp_path):
    rows = [
        ["Run 3"],
        [],
        [None, "t (ms)", "y"],
        [None, 0, 1.234],
        [None, 1, "0,5"],
        [None, 2, 1e-9],
    ]
    path = save_workbook(tmp_path / "a.dat", notes=[["by", "me"], [1]], data=rows)
    table = read_table(path)
    assert table.values.tolist() == [[0, 1.234], [1, 0.5], [2, 1e-9]]
    assert (table.names, table.rows.tolist()) == (("t (ms)", "y"), [4, 5, 6])
    assert "'data'" in table.warnings[0]
    assert read_table(path, sheet="notes").values.tolist() == [[1]]
    with pytest.raises(SinewrightError, match="no sheet 'x'"):
        read_table(path, sheet="x")


def test_a_workbook_with_clock_times_and_an_error_cell(tmp_path):
    start = datetime.datetime(2024, 3, 5, 23, 59, 59)
    rows = [[start + datetime.timedelta(seconds=n / 2), n, n] for n in range(5)]
    rows[2][2] = "#DIV/0!"
    path = save_workbook(tmp_path / "a.xlsx", data=rows)
    assert read_transient(path).times_s.tolist() == [0, 0.5, 1, 1.5, 2]
    with pytest.raises(SinewrightError, match="row 3"):
        read_period(path, value_column=2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\3\4" + bytes(50), "no workbook"), (b"\x89PNG\0\0\1", "neither text")],
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(SinewrightError, match=cause):
        read_table(tmp_path / "a.csv")
