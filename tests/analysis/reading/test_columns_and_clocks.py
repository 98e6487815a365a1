import numpy as np
import pytest

from analysis.errors import SinewrightError
from analysis.reading import parse_table, transient_from_table

N = np.arange(300)
T, Y = N / 200, np.round(np.sin(N / 4) * np.exp(-N / 200), 4)
OTHER_T, OTHER_Y = N / 500, np.cos(N / 3)


def read(heading, *columns, **options):
    rows = (
        ",".join(str(c[n]) if n < len(c) else "" for c in columns)
        for n in range(max(map(len, columns)))
    )
    return transient_from_table(parse_table("\n".join([heading, *rows])), **options)


def is_right(found, rows=N):
    assert found.times_s - found.times_s[0] == pytest.approx(T[rows] - T[rows][0], abs=1e-6)
    return found.values.tolist() == Y[rows].tolist()


@pytest.mark.parametrize(
    ("heading", "columns", "value"),
    [
        ("Run 1: Time (s),Run 1: F (N),Run 2: Time (s),Run 2: F (N)", (OTHER_T, OTHER_Y, T, Y), 3),
        ("time,v,time,v", (OTHER_T[:100], OTHER_Y[:100], T, Y), 3),
        ("time,v,time,v", (OTHER_T[:250], OTHER_Y[:250], T, Y), 3),
        ("time,v,time,v", (T, Y, np.arange(700) / 9, np.ones(700)), 1),
        ("t1,t2,y1,y2", (T, OTHER_T, Y, OTHER_Y), 2),
        ("a,time a,b,time b", (OTHER_Y, OTHER_T, Y, T), 2),
        ("Time (s),a,b,Time (ms),c,d", (OTHER_T, OTHER_Y, OTHER_Y, 1000 * T, OTHER_Y, Y), 5),
        ("", (OTHER_T, OTHER_Y, T, Y), 3),
    ],
)
def test_runs_side_by_side_use_their_own_times(heading, columns, value):
    found = read(heading, *columns, value_column=value)
    assert is_right(found)
    assert (found.warnings, "taken to go with" in found.assumptions[1]) == ((), True)


CLOCK = [f"10:15:{t // 0.1 / 10:04.1f}" for t in T]


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("", (N % 256, T, Y)),
        ("", ((N + 9) % 16, T, Y)),
        ("", (T, N % 100, Y)),
        ("packet,stamp,ax", (N % 256, T, Y)),
        ("time,uptime_ticks,ax", (T, 5 * N + 7000, Y)),
        ("", (T, 1.7e9 + T, Y)),
        ("", (CLOCK, 5 * N, Y)),
    ],
)
def test_counters_and_second_clocks_are_passed_over_and_the_guess_is_stated(heading, columns):
    found = read(heading, *columns)
    assert is_right(found)
    assert len(found.assumptions) > 1


def test_a_counter_alone_needs_a_rate_and_then_shows_lost_packets():
    kept = np.delete(N, [40, 41, 255])
    with pytest.raises(SinewrightError, match="counter that wraps"):
        read("", kept % 256, Y[kept])
    assert is_right(read("", kept % 256, Y[kept], rate_hz=200), kept)


def test_a_ramp_in_volts_is_a_signal():
    assert read("t,in (V),out (V)", T, 3 * T, Y).value_column == 1


@pytest.mark.parametrize(
    ("heading", "clock", "words"),
    [
        ("time_ms", (65_000 + 5 * N) % 65_536, "wraps at 65536 at row 110"),
        ("time_us", (2**32 - 400_000 + 5000 * N) % 2**32, "wraps at 4294967296"),
        ("time", np.round((59.3 + T) % 60, 3), "wraps at 60"),
        ("time", T - 0.3 * (N >= 150), "steps back at row 152"),
        ("time", T + 5000 - 3600 * (N >= 150), "steps back"),
    ],
)
def test_a_clock_that_wraps_or_steps_back_is_mended_and_named(heading, clock, words):
    found = read(f"{heading},y", clock, Y)
    assert is_right(found)
    assert [words in warning for warning in found.warnings] == [True]


def test_a_stray_time_is_left_out_and_displaced_rows_are_sorted():
    for stray in (0, 99):
        assert is_right(read("t,y", np.where(N == 70, stray, T), Y), np.delete(N, 70))
    order = np.r_[0:50, 80:120, 50:80, 120:300]
    assert is_right(read("t,y", T[order], Y[order]))


@pytest.mark.parametrize(
    "cell", ["NaN", "-inf", "#DIV/0!", "#N/A", "#WERT!", "Err:502", "9.9E+37", "OVER", "-1.#IND"]
)
@pytest.mark.parametrize("column", [0, 1])
def test_failed_readings_are_left_out_and_counted(cell, column):
    columns, bad = [list(T), list(Y)], [0, 17, 299]
    for row in bad:
        columns[column][row] = cell
    found = read("time,volts", *columns)
    assert is_right(found, np.delete(N, bad))
    assert ["3 rows are left out" in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize("values", [[*Y[:9], "0.5x", *Y[10:]], [*Y[:99], *["NaN"] * 201]])
def test_a_typing_error_or_mostly_failed_readings_are_refused(values):
    with pytest.raises(SinewrightError, match=r"row (11|101), volts"):
        read("time,volts", T, values)


def test_a_quoted_line_break_stays_in_its_cell_and_an_inch_mark_opens_none():
    remarks = ["", '5" disc', *[""] * 50, '"hit ""hard""\n0.3,twice,7\n"', '7" disc']
    found = read('"Time\n(s)",remark,volts', T, remarks, Y)
    assert (is_right(found), found.time_unit, found.warnings) == (True, "s", ())
