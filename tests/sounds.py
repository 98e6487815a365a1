"""Timbres with known answers, and short ways to play them."""

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.engine import event
from synth.engine.handle import Engine
from synth.engine.preparing.patch import playing_patch
from synth.render import performance
from synth.routes import parse_route
from synth.score import note_score
from synth.timbre import Recording, Timbre
from tests.measure import RATE_HZ


def harmonics(*amplitudes, **fields):
    """One frame of sines."""
    b = np.array([amplitudes], dtype=float)
    return Timbre(a=np.zeros_like(b), b=b, **fields)


def recorded_like(frames=200, partials=24, seconds=2.0, **fields):
    """Like an analysed note: an attack, drifting phases, vibrato, noise and a loop."""
    random = np.random.default_rng(1)
    times_s = np.linspace(0, seconds, frames)
    numbers = np.arange(1, partials + 1)
    drift = np.outer(times_s, random.normal(0, 2, partials)) + random.uniform(0, 7, partials)
    attack = np.minimum(times_s / 0.1, 1)[:, None]
    coefficients = 0.3 * attack / numbers * np.exp(1j * drift)
    defaults = {
        "pitch": 1 + 0.004 * np.sin(2 * np.pi * 5 * times_s),
        "noise": attack * np.full(NOISE_BANDS, 1e-4),
        "loop_s": (0.3 * seconds, 0.8 * seconds),
        "root_hz": 220.0,
        "recording": Recording(RATE_HZ, 0.0, seconds),
    }
    return Timbre(a=coefficients.real, b=-coefficients.imag, times_s=times_s, **defaults | fields)


def note(timbre, frequency_hz=220.0, seconds=1.0, *, velocity=100 / 127, **options):
    """The mean of both channels, with the release."""
    score = note_score(frequency_hz, seconds, velocity=velocity)
    return performance(timbre, score, **options).samples().mean(axis=1, dtype=float)


def engine_for(timbre, rate_hz=RATE_HZ, **options):
    return Engine(playing_patch(timbre), rate_hz, **options)


def perform(sound, script, seconds=1.0):
    """Stereo from MIDI. The script is like "0: 90 45 7f, b0 01 7f; 0.5: 80 45 00"."""
    engine = engine_for(sound)
    for step in script.split(";"):
        time_s, messages = step.split(":")
        for message in messages.split(","):
            engine.send_at(round(float(time_s) * RATE_HZ), event.midi(bytes.fromhex(message)))
    return engine.process(round(seconds * RATE_HZ)).astype(float)


def routed(sound, *routes, **settings):
    return sound.voiced(routes=tuple(map(parse_route, routes)), **settings)


def between(played, start_s, end_s):
    """The left channel, if there are two."""
    part = played[round(start_s * RATE_HZ) : round(end_s * RATE_HZ)]
    return part[:, 0] if part.ndim == 2 else part
