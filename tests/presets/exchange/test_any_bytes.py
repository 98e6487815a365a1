"""Whatever a file holds: a sound, or our own error. Whatever a timbre holds: a round trip."""

import struct
import tracemalloc
from contextlib import suppress
from pathlib import PurePosixPath, PureWindowsPath

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import SinewrightError
from presets.exchange.export import ExportOptions, export_sound
from presets.exchange.names import safe_file_name
from presets.exchange.wav.tagged_wav import wav_bytes
from presets.opening import identify, open_sound
from synth.frames import resampled
from tests.presets.exchange.sounds import error_db, random_table, wavering_note

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FORMS = ("cycle", "wavetable", "wt", "sdif", "spear", "csv")
SPLICES = st.sampled_from(
    [
        b"\xff\xff\xff\xff",
        b"\x7f\xff\xff\xff",
        b"\0\0\0\0",
        b"\x7f\xf0",
        b"nan",
        b"e300",
        b"e-300",
        b"-",
        b"\n",
    ]
) | st.binary(min_size=1, max_size=4)
SDIF = b"SDIF" + struct.pack(">iii", 8, 3, 1)
LIES = {
    "wt": b"vawt" + struct.pack("<IHH", 2**31, 65_535, 0) + bytes(64),
    "wt count": b"vawt" + struct.pack("<IHH", 256, 65_535, 0) + bytes(1024),
    "tag": wav_bytes(np.zeros(64), 44_100, "pcm16", {b"srge": struct.pack("<II", 1, 2**31)}),
    "sdif frame": SDIF + b"1TRC" + struct.pack(">i", 2**31 - 1) + bytes(64),
    "sdif rows": SDIF + b"1TRC" + struct.pack(">idii4siii", 32, 0, 0, 1, b"1TRC", 8, 2**30, 4),
    "spear": b"par-text-partials-format\npartials-count 999999999\n"
    b"partials-data\n0 1e12 0 1\n0 9 1",
    "csv": b"n,a,b\n1,1,0\n999999999,1,0\n",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "sound"


@pytest.mark.parametrize("form", FORMS)
@given(
    changes=st.lists(st.tuples(st.integers(0, 400), SPLICES), max_size=3), end=st.integers(0, 900)
)
def test_a_damaged_file_opens_or_is_refused(form, changes, end, path):
    timbre = (
        random_table(1, 3)
        if form == "sdif"
        else resampled(wavering_note((1, 2.5)), [0, 0.01, 0.02])
    )
    export_sound(timbre, path, form, ExportOptions(frame_size=16, frames=3))
    content = bytearray(path.read_bytes())
    for place, splice in changes:
        place %= len(content)
        content[place : place + len(splice)] = splice
    path.write_bytes(content[:end] if end % 2 else content)
    with suppress(SinewrightError):
        assert np.isfinite(open_sound(path).timbre.coefficients).all()


@pytest.mark.parametrize("form", FORMS[1:])
@given(frames=st.integers(1, 5), harmonics=st.integers(1, 30), seed=st.integers(0, 99))
def test_any_table_comes_back(form, frames, harmonics, seed, path):
    table = random_table(1 if form in ("sdif", "spear") else frames, harmonics, seed)
    export_sound(table, path, form, ExportOptions(frame_size=64))
    found = open_sound(path).timbre.coefficients[: table.frames, :harmonics]
    seen = np.abs if form == "spear" else np.asarray
    assert error_db(seen(found), seen(table.coefficients)) < -100


@given(count=st.integers(1, 300), block=st.sampled_from([1, 32, 256]), seed=st.integers(0, 3))
def test_any_samples_are_taken_for_something(count, block, seed, path):
    steps = np.random.default_rng(seed).uniform(-1, 1, count) * (seed > 0)
    path.write_bytes(wav_bytes(np.repeat(steps, block), 44_100, "float", {}))
    found = identify(path)
    assert found.kind == "recording" or count * block % found.frame_size == 0


@pytest.mark.parametrize("lie", LIES)
def test_a_header_that_claims_gigabytes_allocates_nothing(lie, path):
    path.write_bytes(LIES[lie])
    tracemalloc.start()
    with suppress(SinewrightError):
        open_sound(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000


@given(st.text() | st.sampled_from(["..", "../x", "C:\\x", "NUL", "con.txt", "音" * 300, " . "]))
def test_a_name_is_one_safe_part_of_a_path(name):
    safe = safe_file_name(name)
    assert PurePosixPath(safe).parts == PureWindowsPath(safe).parts == (safe,)
    assert safe.isprintable()
    assert safe == safe.strip(". ")
    assert safe.upper().split(".")[0] not in ("NUL", "CON")
    assert len(safe.encode()) < 200
