"""Csound's adsynt2 in this process, so that it can take short turns with the engine."""

import ctypes
import ctypes.util
from contextlib import contextmanager

from tests.benchmarks.timing import best_seconds

BLOCK_S = 64 / 48_000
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
  out adsynt2(1, p4, gisine, giratios, gilevels, {partials})
endin
</CsInstruments>
<CsScore>
{notes}
</CsScore>
</CsoundSynthesizer>
"""


@contextmanager
def csound_playing(frequencies_hz, partials, stiffness):
    """Yields a function that plays some seconds more, and gives the share of a core they took."""
    api = ctypes.CDLL(ctypes.util.find_library("csound64"))
    api.csoundCreate.restype, api.csoundGetSpoutSample.restype = ctypes.c_void_p, ctypes.c_double
    api.csoundInitialize(3)  # no signal handlers, and nothing to run at exit
    csound = ctypes.c_void_p(api.csoundCreate(None))
    api.csoundCreateMessageBuffer(csound, 0)
    api.csoundSetOption(csound, b"-n")
    notes = "\n".join(f"i1 0 36000 {hz}" for hz in frequencies_hz)
    text = ORCHESTRA.format(stiffness=f"{stiffness:.9f}", notes=notes, partials=partials)
    assert not api.csoundCompileCsdText(csound, text.encode())
    assert not api.csoundStart(csound)

    def play(blocks):
        assert not any(api.csoundPerformKsmps(csound) for _ in range(blocks))

    def load(seconds):
        blocks = max(round(seconds / BLOCK_S), 1)
        share = best_seconds(lambda: play(blocks), 1) / (blocks * BLOCK_S)
        assert api.csoundGetSpoutSample(csound, 1, 0) != 0
        return share

    try:
        play(10)
        yield load
    finally:
        api.csoundDestroy(csound)
