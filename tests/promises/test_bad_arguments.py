"""Each public function, one argument at a time: it works, or it raises SinewrightError."""

import inspect
import re
import types
from pathlib import Path

import numpy as np
import pytest
import soundfile

from analysis import reading, sbf
from analysis.errors import SinewrightError
from analysis.series import fourier_series
from analysis.tone import analyse_note
from presets.timbre_file import save_timbre
from synth.edits.waveform import invert
from synth.instrument import Instrument, Note
from synth.render import Rendering
from synth.score import note_score
from tests.presets.exchange.sounds import random_table, wavering_note
from tests.promises.surface import public_names

# Of the classes, these are given arguments by a user. The others only hold results.
MADE_BY_USERS = ("Timbre", "Voicing", "Instrument", "Note", "ExportOptions", "Tuning", "Oscillator")
CALLS = {
    name: thing
    for name, thing in public_names().items()
    if isinstance(thing, types.FunctionType) or name.rpartition(".")[2] in MADE_BY_USERS
}
BAD = {
    r"Nested|ndarray": [[], [np.nan] * 50, [[1, 2], [3]], ["a", "b"], np.ones((3, 3, 3)), [1, 2]],
    r"^tuple\[(float|int), (float|int)\]": [(), (1, 0), (np.nan, 1), (-1, 10**9)],
    r"Path": ["absent/file", ".", "nul\0"],
    r"\b(float|int)\b": [np.nan, np.inf, -np.inf, -1, 0, 2.5, 10**30],
    r"\bstr\b|Literal": ["", "nonsense", "nul\0"],
}
_COLLECTIONS = ("muted", "soloed", "sources", "pitches")
SAMPLES = 0.5 * np.sin(np.arange(1600) / 3)
TIMES_S = np.linspace(0, 1, 50)
RING = sbf.Oscillator(5, 0.1).impulse(TIMES_S)
TABLE = "f,re,im\n1,1,0\n2,0,1\n3,-1,0\n4,0,-1\n"


@pytest.fixture(scope="module")
def good():
    """By the parameter's name, or by the function's and the parameter's."""
    table = random_table(3, 4)
    return {
        **dict.fromkeys(["timbre", "sound", "start", "end", "partner", "period"], table),
        **dict.fromkeys(["amount", "time_s", "ring_s", "drive", "threshold", "damping"], 0.5),
        **dict.fromkeys(["frequency_hz", "natural_hz", "highest_hz", "per_decade"], 20.0),
        **dict.fromkeys(["level_db", "ratio", "spacing", "cutoff", "harmonics", "lowest_hz"], 2.0),
        **dict.fromkeys(["stiffness", "db_per_octave", "first_s", "first_hz", "held_s"], 0.01),
        **dict.fromkeys(["number", "count", "seed", "levels", "note", "frames"], 2),
        "frame": 1,
        "channels": 1,
        "rate_hz": 8000,
        "at_s": 0.1,
        "span_s": (0.2, 1.2),
        "times_s": TIMES_S,
        "values": RING,
        "samples": SAMPLES,
        "u": TIMES_S,
        "frequencies_hz": [1.0, 2.0, 3.0],
        "amplitudes": [1.0, 0.5, 0.2],
        "blocks": [SAMPLES],
        "a": [[0.1]],
        "b": [[0.2]],
        "notes": (Note(table),),
        "instrument": Instrument.of(table),
        "rule": "zero",
        "which": "odd",
        "letter": "a",
        "formula": "1",
        "form": "wt",
        "name": "saw",
        "edit": invert,
        "score": note_score(100, 0.01),
        "method": sbf.Method(),
        "path": "out",
        "source": "t.csv",
        "sources": ["n.wav"],
        "text": TABLE,
        "table": reading.parse_table(TABLE),
        "series": fourier_series(RING),
        "tone": analyse_note(SAMPLES, 8000),
        "fit": sbf.fit_modes(TIMES_S, RING),
        "output": sbf.prepare(TIMES_S, RING),
        "spectrum": sbf.fourier_integrals(TIMES_S, RING, [1, 2, 3, 4]),
        "as_recorded timbre": wavering_note(),
        "parse_note text": "A4",
        "parse_route text": "key:pan=1",
        "midi_score path": "t.mid",
        **{f"read_{what} path": "t.csv" for what in ("period", "response", "table", "text")},
        "read_transient path": "t.csv",
        "read_audio path": "n.wav",
        "is_audio path": "n.wav",
        **{f"load_{what} path": "t.timbre" for what in ("timbre", "instrument")},
    }


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(TABLE)
    soundfile.write("n.wav", SAMPLES, 8000)
    save_timbre(random_table(), "t.timbre")
    track = bytes.fromhex("00 90 45 64 10 80 45 00 00 ff 2f 00")
    Path("t.mid").write_bytes(b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x0c" + track)


def outcome(call, arguments):
    try:
        result = call(**arguments)
        if isinstance(result, Rendering):
            next(result.blocks, None)
    except SinewrightError:
        return "refused"
    except Exception as error:
        return repr(error)[:120]
    return "done"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", CALLS)
def test_bad_values_are_refused_by_name_and_numpys_integers_are_taken(name, good):
    call, short = CALLS[name], name.rpartition(".")[2]
    listed = [p for p in inspect.signature(call).parameters.values() if p.kind != p.VAR_KEYWORD]
    needed = [each.name for each in listed if each.default is each.empty]
    base = {each: good.get(f"{short} {each}", good.get(each)) for each in needed}
    call(**base)
    faults = []
    for each in listed:
        kind = str(each.annotation)
        if "Callable" in kind or "Iterable" in kind or each.name in _COLLECTIONS:
            continue
        for value in next((bad for words, bad in BAD.items() if re.search(words, kind)), []):
            if (found := outcome(call, base | {each.name: value})) not in ("done", "refused"):
                faults.append(f"{each.name}={value!r:.20}: {found}")
        if re.search(r"^(<class ')?(int|float)\b", kind):
            usual = base.get(each.name, each.default)
            whole = int(usual) if isinstance(usual, int | float) and usual >= 1 else 1
            plain, numpys = (outcome(call, base | {each.name: v}) for v in (whole, np.int64(whole)))
            faults += [f"{each.name}=np.int64: {numpys}"] * (plain != numpys)
    assert not faults, "\n".join(faults)
