import struct

import numpy as np
import pytest

from analysis.errors import SinewrightError
from presets.exchange.export import export_sound
from presets.opening import open_sound
from synth.sources.shapes import shape
from tests.presets.exchange.sounds import error_db, random_table, sum_of_partials, wavering_note

TIMES_S = np.arange(0, 1, 1 / 8000)
SPEAR = "par-text-partials-format\npoint-type time frequency amplitude\npartials-count {}\n"


def spear_text(*tracks):
    lines = [
        f"{index} {len(points)} {points[0][0]} {points[-1][0]}\n"
        + " ".join(str(value) for point in points for value in point)
        for index, points in enumerate(tracks)
    ]
    return SPEAR.format(len(tracks)) + "partials-data\n" + "\n".join(lines) + "\n"


def opened_text(text, folder, encoding="utf-8"):
    (folder / "t").write_bytes(text.encode(encoding))
    return open_sound(folder / "t")


def sdif_frame(time_s, rows, signature=b"1TRC"):
    data = np.array(rows, ">f4").tobytes()
    body = struct.pack(">dii4siii", time_s, 0, 1, signature, 4, len(rows), len(rows[0]))
    body += data + bytes(-len(data) % 8)
    return signature + struct.pack(">i", len(body)) + body


@pytest.mark.parametrize("ratios", [(1, 2, 3, 4), (1, 2.76, 5.4, 8.93)])
def test_sdif_keeps_the_waveform(ratios, tmp_path):
    note = wavering_note(ratios)
    export_sound(note, tmp_path / "t", "sdif")
    opened = open_sound(tmp_path / "t")
    assert (opened.kind, opened.timbre.partials, opened.warnings) == ("partials", 4, ())
    assert error_db(sum_of_partials(opened.timbre, TIMES_S), sum_of_partials(note, TIMES_S)) < -60


def test_sdif_is_named_for_its_strong_tracks_and_not_a_faint_low_one(tmp_path):
    tracks = {16: 0.022, 59: 0.1, 112: 0.1, 167: 0.1, 223: 0.1, 278: 0.1}
    rows = [(index, hz, amplitude, 0) for index, (hz, amplitude) in enumerate(tracks.items())]
    frames = b"".join(sdif_frame(time_s, rows) for time_s in (0, 0.5, 1))
    (tmp_path / "t").write_bytes(b"SDIF" + struct.pack(">iii", 8, 3, 1) + frames)
    assert open_sound(tmp_path / "t").timbre.root_hz == pytest.approx(56, abs=1)


def test_spear_keeps_amplitudes_and_pitch(tmp_path):
    note = wavering_note()
    export_sound(note, tmp_path / "t", "spear")
    again = open_sound(tmp_path / "t").timbre
    assert error_db(abs(again.coefficients), abs(note.coefficients)) < -100
    assert again.root_hz * again.pitch == pytest.approx(220 * note.pitch, rel=5e-4)


@pytest.mark.parametrize("form", ["sdif", "spear"])
def test_missing_harmonics_keep_their_places(form, tmp_path):
    square = shape("square")
    assert "above 24,000 Hz" in export_sound(square, tmp_path / "t", form)[0]
    again = open_sound(tmp_path / "t").timbre
    assert again.is_harmonic
    assert error_db(abs(again.coefficients[0]), abs(square.coefficients[0, :91])) < -100


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_crossing_glides_with_decimal_commas(encoding, tmp_path):
    text = spear_text(
        [(0.0, 400.0, 0.5), (1.0, 500.0, 0.5)], [(0.0, 520.0, 0.2), (1.0, 420.0, 0.0)]
    )
    timbre = opened_text(text.replace(".", ",").replace("\n", "\r\n"), tmp_path, encoding).timbre
    t = TIMES_S
    expected = 0.5 * np.cos(2 * np.pi * (400 * t + 50 * t**2))
    expected += 0.2 * (1 - t) * np.cos(2 * np.pi * (520 * t - 50 * t**2))
    assert error_db(sum_of_partials(timbre, t), expected) < -40


def test_spear_by_frames(tmp_path):
    text = "par-text-frame-format\npoint-type index frequency amplitude\npartials-count 2\n"
    text += "frame-count 2\nframe-data\n0.0 2 0 100 0.5 1 300 0.1\n1.0 2 0 100 0.5 1 300 0.2\n"
    timbre = opened_text(text, tmp_path).timbre
    assert timbre.root_hz == pytest.approx(100)
    assert abs(timbre.coefficients) == pytest.approx(np.array([[0.5, 0, 0.1], [0.5, 0, 0.2]]))


def test_an_sdif_index_that_comes_back_is_silent_in_between(tmp_path):
    steady, brief = [1, 200, 0.5], [2, 600, 0.25]
    rows = [[steady, brief] if step < 3 or step > 7 else [steady] for step in range(11)]
    content = b"SDIF" + struct.pack(">iii", 8, 3, 1) + sdif_frame(0, [[0]], b"1NVT")
    content += b"".join(sdif_frame(step / 10, each) for step, each in enumerate(rows))
    (tmp_path / "t").write_bytes(content + b"1TRC\0\0\1\0cut")
    opened = open_sound(tmp_path / "t")
    third = np.interp(
        [0.1, 0.25, 0.5, 0.9], opened.timbre.times_s, abs(opened.timbre.coefficients[:, 2])
    )
    assert third == pytest.approx([0.25, 0, 0, 0.25])
    assert "truncated" in opened.warnings[0]


def test_the_weakest_of_too_many_partials_are_left_out(tmp_path):
    tracks = [[(0, 50 + 11.3 * k, 1 / (k + 1)), (0.1, 50 + 11.3 * k, 0)] for k in range(1100)]
    opened = opened_text(spear_text(*tracks), tmp_path)
    assert abs(opened.timbre.coefficients[0]) == pytest.approx(1 / np.arange(1, 1025))
    assert "strongest 1,024" in opened.warnings[0]


@pytest.mark.parametrize(
    "timbre", [random_table(1, 1), random_table(1), random_table(), wavering_note((1, 2.5))]
)
def test_csv_keeps_every_digit(timbre, tmp_path):
    export_sound(timbre, tmp_path / "t", "csv")
    opened = open_sound(tmp_path / "t")
    assert (opened.kind, opened.timbre.root_hz) == ("coefficients", timbre.root_hz)
    for name in ("a", "b", "a0", "ratios", "times_s", "pitch"):
        assert np.array_equal(getattr(opened.timbre, name), getattr(timbre, name))


@pytest.mark.parametrize(
    "text",
    [
        "n,a,b\n0,0,\n1,0,1\n3,0.5,0\n",
        "Harmonic;a_n;b_n\n1;0;1\n2;0;0\n3;0,5;0\n",
        "harmonic\tamplitude\tphase (deg)\n1\t1\t-90\n3\t0.5\t0\n",
        "k,Level (dB),phase (rad)\n1,0,-1.5707963\n3,-6.0206,0\n",
        "a,b\n0,0\n0,1\n0,0\n0.5,0\n",
    ],
)
def test_coefficients_as_people_write_them(text, tmp_path):
    opened = opened_text(text, tmp_path)
    assert opened.kind == "coefficients"
    assert opened.timbre.coefficients[0] == pytest.approx([-1j, 0, 0.5], abs=1e-6)


@pytest.mark.parametrize("heading", ["n,amplitude", "time,amplitude", "A,B", "phase,amplitude"])
def test_a_period_is_not_taken_for_coefficients(heading, tmp_path):
    opened = opened_text(heading + "\n0,0\n1,1\n2,0\n3,-1\n", tmp_path)
    assert (opened.kind, opened.alternatives) == ("period", ("coefficients",))


def test_a_partial_listed_twice_is_refused(tmp_path):
    with pytest.raises(SinewrightError, match="twice"):
        opened_text("n,a,b\n1,0,1\n1,1,0\n", tmp_path)
