"""Partials in real time on one core, through the whole callback, beside Csound's adsynt2."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from analysis.notes import hz_to_midi
from synth.edits.spectral import stretch
from synth.engine import event
from synth.render import performance
from synth.score import midi_score
from synth.sources.shapes import shape
from tests.benchmarks.rig import analysed
from tests.benchmarks.timing import DATA, Figure, best_seconds
from tests.measure import RATE_HZ
from tests.sounds import engine_for

STIFFNESS = 1e-7
ORCHESTRA = """<CsoundSynthesizer>
<CsInstruments>
sr = 48000
ksmps = 64
nchnls = 1
0dbfs = 1
gisine ftgen 1, 0, 16384, 10, 1
giratios ftgen 2, 0, -1024, -2, 0
gilevels ftgen 3, 0, -1024, -2, 0
instr 1
  ik = 1
  while ik <= 1024 do
    tableiw ik * sqrt(1 + {stiffness} * ik * ik), ik - 1, giratios
    tableiw 0.01 / ik, ik - 1, gilevels
    ik += 1
  od
  out adsynt2(1, p4, gisine, giratios, gilevels, 1024)
endin
</CsInstruments>
<CsScore>
{notes}
</CsScore>
</CsoundSynthesizer>
"""


def csound_partials(voices=16):
    """From the difference of two lengths, which leaves its start-up out."""

    def seconds_for(length_s):
        notes = "\n".join(f"i1 0 {length_s} {18 + voice / 8}" for voice in range(voices))
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "peer.csd")).write_text(
                ORCHESTRA.format(stiffness=f"{STIFFNESS:.9f}", notes=notes)
            )
            command = ["csound", "-n", "-d", "-m0", path]
            return best_seconds(lambda: subprocess.run(command, capture_output=True, check=True))

    return voices * 1024 * 2 / (seconds_for(2.1) - seconds_for(0.1))


def load_and_partials(timbre, pitches, seconds=0.6):
    """The share of a core, and the partials below Nyquist that were sounding."""
    engine = engine_for(timbre)
    for key, pitch in enumerate(pitches):
        engine.send(event.note_on(key, pitch, 0.2))
    engine.process(RATE_HZ // 10)
    load = best_seconds(lambda: engine.process(round(seconds * RATE_HZ)), 5) / seconds
    notes = engine.state["voices"]["note"]
    assert np.count_nonzero(notes["status"]) == len(pitches)
    return load, int(notes["count"][notes["status"] > 0].sum())


def run():
    peer = csound_partials()
    cello = analysed("cello_C2").voiced(vibrato_cents=10)
    assert cello.noise is not None
    for what, timbre, lowest_hz, times in (
        ("Stretched partials in real time on a core", stretch(shape("saw"), STIFFNESS), 18, 8),
        ("The same, a recorded cello with vibrato and noise", cello, cello.root_hz, 5),
    ):
        load, partials = load_and_partials(timbre, hz_to_midi(lowest_hz) + np.arange(64) / 32)
        measured = f"{partials / load:,.0f}, {partials / load / peer:.1f}× Csound's {peer:,.0f}"
        yield Figure(what, measured, f"{times}×", partials / load >= times * peer)

    load, partials = load_and_partials(shape("saw"), np.linspace(21, 108, 64).round())
    what = "64 voices of a full saw, A0 to C8"
    yield Figure(what, f"{load:.1%} of a core, {partials:,} partials", "10%", load < 0.1)

    piano = analysed("piano_C4")
    score = midi_score(DATA / "midi" / "Chopin_op10_no3_p01.mid", piano.voicing)
    speed = score.length_s / best_seconds(lambda: performance(piano, score).samples())
    peak = np.abs((rendering := performance(piano, score)).samples()).max()
    limiter = "used" if rendering.warnings else "idle"
    measured = f"{speed:.0f}× real time, peak {peak:.2f}, limiter {limiter}"
    yield Figure(
        "Chopin's étude on a recorded piano", measured, "20×, unclipped", speed >= 20 and peak < 1
    )
