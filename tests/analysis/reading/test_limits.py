"""Each file is read in a process that may take only 300 MB beyond its imports."""

import io
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
import soundfile

from analysis.limits import MAX_AUDIO_SAMPLES, MAX_TABLE_BYTES, MAX_TABLE_ROWS
from tests.analysis.reading.wav_bytes import chunk, wav

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")

CAPPED = """
import sys
import python_calamine, soundfile
from analysis.errors import SinewrightError
from analysis.reading import read_period
from tests.memory_cap import cap_memory
cap_memory()
try:
    period = read_period(sys.argv[1])
    print(len(period.values), "values", *period.warnings)
except SinewrightError as error:
    print(error)
"""


def sparse(path, start, size):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


def long_wav(path):
    sparse(path, wav(b"", claimed=2 * MAX_AUDIO_SAMPLES + 2), 2 * MAX_AUDIO_SAMPLES + 46)


def long_unfinished_wav(path):
    sparse(path, wav(b"", claimed=0), 2 * MAX_AUDIO_SAMPLES + 46)


def wav_claiming_gigabytes(path):
    path.write_bytes(wav(bytes(200), claimed=4_000_000_000))


def tag_claiming_gigabytes(path):
    path.write_bytes(wav(bytes(200)) + chunk(b"clm ", b"<!>2048 ", claimed=4_000_000_000))


def flac_claiming_a_gigabyte(path):
    soundfile.write(path, np.zeros(100), 8000, format="FLAC")
    content = bytearray(path.read_bytes())
    content[22:26] = MAX_AUDIO_SAMPLES.to_bytes(4, "big")
    path.write_bytes(content)


def large_text(path):
    sparse(path, b"0,1\n", MAX_TABLE_BYTES + 1)


def many_rows(path):
    path.write_bytes(b"0.5\n" * (MAX_TABLE_ROWS + 1000))


def one_endless_row(path):
    path.write_bytes(b"0.5," * (MAX_TABLE_ROWS + 1000))


def many_columns(path):
    path.write_bytes((b"0.5," * 1000 + b"\n") * 10)


def workbook_with_a_far_cell(path):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file)
    path.write_bytes(file.getvalue())


def workbook_that_unpacks_too_large(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(101):
            member.write(bytes(MAX_TABLE_BYTES // 100))


@pytest.mark.parametrize(
    ("make", "outcome"),
    [
        (long_wav, "too long"),
        (long_unfinished_wav, "too long"),
        (wav_claiming_gigabytes, "100 values the file is truncated"),
        (tag_claiming_gigabytes, "100 values"),
        (flac_claiming_a_gigabyte, "100 values the file is truncated"),
        (large_text, "too large"),
        (many_rows, "too long"),
        (one_endless_row, "too long"),
        (many_columns, "too wide"),
        (workbook_with_a_far_cell, "too large"),
        (workbook_that_unpacks_too_large, "too large"),
    ],
)
def test_under_a_memory_cap(tmp_path, make, outcome):
    make(tmp_path / "file")
    command = [sys.executable, "-c", CAPPED, tmp_path / "file"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert outcome in done.stdout, done.stderr
