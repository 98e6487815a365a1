"""Whether untagged samples are one period, a bank of waves or a recording.

The thresholds are empirical. docs/exchange.md says how often they are right, and on what.
"""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.reading.audio.reader import LONGEST_CYCLE
from presets.exchange.wavetables.seams import ORDER, Evidence, Seams

LONGEST_PERIOD = 1 << 18

_CYCLE_SIZES = (32, 64, 128, 256, 512, 600, 1024, 2048, 4096)  # 600 is Adventure Kid's
_USUAL_SIZES = (256, 2048)
_WAVEEDIT_SIZE, _WAVEEDIT_SAMPLES, _WAVEEDIT_RATE_HZ = 256, 64 * 256, 44_100
_MOST_WAVES = 512
_SHORTEST_NOTE_S = 0.05
_CLEAR_DB = 6.0
# Pieces of one wave lie on either side of 0; whole waves keep little power in their means.
_WHOLE_WAVES_OFFSETS = 0.3
_LOWEST_TONE_HZ = 40.0
# The likeness of one cycle to the next.
_PITCHED, _CLEARLY_PITCHED, _STEADY, _EXACT = 0.65, 0.85, 0.98, 0.999
_LOW_HARMONICS = 8


def find_frame_size(samples: Floats, rate_hz: int) -> int | None:
    """The samples in one wave: all of them for one period, and None for a recording."""
    count = len(samples)
    if count > _MOST_WAVES * LONGEST_CYCLE:
        return None
    if count < 8 * ORDER or not _varies(samples):
        return count if count <= LONGEST_CYCLE else None
    seams = Seams(samples)
    size = _likeliest_size(seams, count)
    waveedit = (count, rate_hz) == (_WAVEEDIT_SAMPLES, _WAVEEDIT_RATE_HZ)
    if size and _is_bank(samples, rate_hz, size, seams):
        may_be_copies = rate_hz / size < _LOWEST_TONE_HZ or (waveedit and size == _WAVEEDIT_SIZE)
        return None if _is_tone(samples, size, may_be_copies) else size
    if _is_period(samples, rate_hz, seams):
        return count
    # Banks of noise, or of sliced sounds, have only their shape to show what they are.
    return _WAVEEDIT_SIZE if waveedit and _repetition(samples) < _PITCHED else None


def likeliest_frame_size(samples: Floats) -> int:
    """For samples that the user calls a wavetable, whatever they look like."""
    count = len(samples)
    judged = 8 * ORDER <= count <= _MOST_WAVES * LONGEST_CYCLE and _varies(samples)
    return (judged and _likeliest_size(Seams(samples), count)) or min(count, _USUAL_SIZES[-1])


def _varies(samples: Floats) -> bool:
    return bool(samples.std() > 1e-12 * max(1.0, abs(samples[0])))


def _likeliest_size(seams: Seams, count: int) -> int | None:
    sizes = [s for s in _CYCLE_SIZES if count % s == 0 and 2 <= count // s <= _MOST_WAVES]
    if not sizes:
        return None
    found = {size: seams.evidence(size) for size in sizes}
    best = max(sizes, key=lambda size: _merit(found[size], size))
    # Several waves in a row pass for one, so the smallest part that is a wave itself wins.
    parts = (s for s in sizes if best % s == 0 and _is_part(found[s], found[best]))
    return next(parts, best)


def _merit(found: Evidence, size: int) -> float:
    """In dB, of which a doubling of the size costs 1 and a usual size gains 2."""
    shape = 6 * found.likeness - 40 * found.offsets
    return found.closing_db + shape + 2 * (size in _USUAL_SIZES) - math.log2(size)


def _is_part(part: Evidence, whole: Evidence) -> bool:
    if part.offsets > _WHOLE_WAVES_OFFSETS or part.closing_db < whole.closing_db - _CLEAR_DB:
        return False
    # If only every second join were a seam, they would show half the level.
    seamed = whole.seams_db > _CLEAR_DB and part.seams_db > 0.65 * whole.seams_db
    return seamed or part.likeness > max(whole.likeness + 1 - _EXACT, _PITCHED)


def _is_bank(samples: Floats, rate_hz: int, size: int, seams: Seams) -> bool:
    count, found = len(samples), seams.evidence(size)
    joins = count // size - 1
    if found.offsets > _WHOLE_WAVES_OFFSETS or found.closing_db < -3 * _CLEAR_DB:
        return False
    chance_db = 1 + 4 * min(max(seams.scatter_db, 2), _CLEAR_DB) / math.sqrt(joins)
    if found.closing_db > max(chance_db, _CLEAR_DB):
        return True
    if (count / rate_hz * 20).is_integer():  # a round duration marks a tone made by a program
        return False
    seamed = found.seams_db > chance_db
    if count in _CYCLE_SIZES:  # one period, unless its parts are many or alike, yet not copies
        several = joins >= 7 or found.likeness > _PITCHED or size == _USUAL_SIZES[-1]
        return seamed and several and count >= _USUAL_SIZES[-1] and found.likeness < _EXACT
    return seamed or (found.closing_db > -1 and _is_pitch_period(samples, size))


def _is_tone(samples: Floats, size: int, may_be_copies: bool) -> bool:
    """Whether what passes for a bank repeats as well within a wave, or never changes at all."""
    likeness = _likeness_by_lag(samples)
    within = likeness[np.argmax(likeness < 0) : size - size // 8].max(initial=0)
    if within > max(_STEADY, likeness[size] - (1 - _EXACT)):
        return True
    waves = samples.reshape(-1, size)
    return not may_be_copies and bool(waves.var(axis=0).mean() < 1e-6 * samples.var())


def _is_pitch_period(samples: Floats, size: int) -> bool:
    """Whether the samples repeat after just `size`, and not as well after less."""
    likeness = _likeness_by_lag(samples)
    margin = size // 8
    # Noise moves the top of a broad peak, so the peak is judged by its two flanks.
    before, top, after = likeness[[size - margin // 4, size, size + margin // 4]]
    centred = abs(after - before) < 0.3 * (2 * top - before - after)
    shorter = likeness[np.argmax(likeness < 0) : size - margin].max(initial=0)
    return bool(centred and top > _PITCHED and (shorter < 0.9 * top or top > _EXACT))


def _is_period(samples: Floats, rate_hz: int, seams: Seams) -> bool:
    count = len(samples)
    if count <= min(LONGEST_CYCLE, _SHORTEST_NOTE_S * rate_hz):
        return True
    if count in _CYCLE_SIZES:
        return count < _CYCLE_SIZES[-1] or not _is_short_note(samples, seams)
    if count > LONGEST_PERIOD:
        return False
    powers = np.cumsum(np.abs(np.fft.rfft(samples)[1:]) ** 2)
    middle_harmonic = 1 + np.searchsorted(powers, powers[-1] / 2)
    repetition = _repetition(samples)
    if middle_harmonic <= _LOW_HARMONICS and repetition < _PITCHED:
        return True
    # A recording's end meets its start no better than any other place, or both are silent.
    ends = np.concatenate([samples[: count // 32], samples[-count // 32 :]])
    closes = seams.evidence(count).wraps_db < seams.splice_db / 4 - _CLEAR_DB
    sounds = ends.std() > samples.std() / 1000
    return bool(closes and sounds and middle_harmonic <= 64 and repetition < _STEADY)


def _is_short_note(samples: Floats, seams: Seams) -> bool:
    """A resonant period repeats too, but it closes, or dies away within its length."""
    levels = samples.reshape(8, -1).std(axis=1)
    closes = seams.evidence(len(samples)).wraps_db < seams.splice_db / 4
    pitched = _repetition(samples) > (_STEADY if closes else _CLEARLY_PITCHED)
    return bool(pitched and levels.min() > levels.max() / 3)


def _repetition(samples: Floats) -> float:
    """How alike the samples are to themselves after a cycle that fits four times or more."""
    likeness = _likeness_by_lag(samples)[: len(samples) // 4]
    return float(likeness[np.argmax(likeness < 0) :].max()) if likeness.min() < 0 else 0.0


def _likeness_by_lag(samples: Floats) -> Floats:
    wave = samples - samples.mean()
    products = np.fft.irfft(np.abs(np.fft.rfft(wave, 2 * len(wave))) ** 2)[: len(wave)]
    powers = np.cumsum(wave**2)[::-1] + np.cumsum(wave[::-1] ** 2)[::-1]
    return np.asarray(2 * products / (powers + 1e-12 * powers[0]))
