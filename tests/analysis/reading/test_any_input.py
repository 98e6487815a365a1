"""Seeded property tests: a round trip, or our own error, and nothing else."""

import contextlib
import csv
import io

import numpy as np
import openpyxl
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import reading
from analysis.errors import SinewrightError
from analysis.reading.audio.riff import read_chunks
from tests.analysis.reading.wav_bytes import wav

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PIECES = [*',;\t |"\n\n\n\r#%()-+.:eE=', "0", "1", "25", "0.5", "-1,5", "1e308", "1e-320", "nan"]
PIECES += ["t", "time (ms)", "freq", "re", "im", "dB", "°", "index", "rate", "dt", "µ", "²", "٣"]
PIECES += ["12:00:01", "2024-02-30", "2024-03-05T10:15:02Z", "\n0,1.5,2", "\n1,2.5,3", "\n2;3,5"]
EDITS = st.lists(st.tuples(st.integers(0, 100), st.binary(min_size=1, max_size=4)), max_size=4)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "file"


def read_every_way(path):
    for read in (reading.read_period, reading.read_transient, reading.read_response):
        with contextlib.suppress(SinewrightError):
            arrays = [v for v in vars(read(path)).values() if isinstance(v, np.ndarray)]
            assert all(np.isfinite(array).all() and len(array) > 1 for array in arrays)


def damaged(content, edits, kept):
    content = bytearray(content)
    for place, replacement in edits:
        content[place : place + len(replacement)] = replacement
    return content[: round(len(content) * kept)]


@given(
    st.lists(st.tuples(*[st.floats(-1e30, 1e30)] * 3), min_size=1, max_size=12),
    st.sampled_from([",.", ";.", "\t.", " .", ";,", "\t,", ",,"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.booleans(),
)
def test_numbers_come_back_exactly(path, rows, marks, encoding, headed):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=marks[0])
    if headed or len(rows) == 1:
        writer.writerow(["t", "µ", "y"])
    writer.writerows([f"{value:.17e}".replace(".", marks[1]) for value in row] for row in rows)
    path.write_bytes(text.getvalue().encode(encoding))
    assert reading.read_table(path).values.tolist() == [list(row) for row in rows]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join) | st.text())
def test_any_text(path, text):
    path.write_bytes(text.encode())
    read_every_way(path)


@given(st.binary())
def test_any_bytes(path, content):
    path.write_bytes(content)
    read_every_way(path)
    assert read_chunks(path, {b"data"}).keys() <= {b"data"}


def sound(format, subtype):
    file = io.BytesIO()
    soundfile.write(file, np.sin(np.arange(2000)) / 2, 8000, format=format, subtype=subtype)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [sound(name, "PCM_16") for name in ("WAV", "WAVEX", "RF64", "AIFF", "AU", "FLAC")]
    + [sound("WAV", "FLOAT"), sound("OGG", "VORBIS"), sound("MP3", "MPEG_LAYER_III")]
    + [wav(bytes(range(200)), bits=24, slot_bytes=4), wav(bytes(range(200)), claimed=0)],
    ids=lambda content: content[:4].hex(),
)
@given(edits=EDITS, kept=st.just(1) | st.floats(0, 1))
def test_damaged_audio(path, content, edits, kept):
    path.write_bytes(damaged(content, edits, kept))
    read_every_way(path)
    assert len(read_chunks(path, {b"data"}).get(b"data", b"")) <= len(content)


@given(st.integers(0, 4000), EDITS, st.just(1) | st.floats(0, 1))
def test_damaged_workbooks(path, offset, edits, kept):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for n in range(5):
        book.active.append([n, n / 2, 1])
    book.save(file)
    path.write_bytes(damaged(file.getvalue(), [(offset + at, new) for at, new in edits], kept))
    read_every_way(path)
