"""Tracks as a timbre. What they share of their wavering is the pitch curve; the rest is phase."""

from dataclasses import replace

import numpy as np

from analysis import limits
from analysis.arrays import Complexes, Floats
from analysis.errors import SinewrightError
from analysis.progress import Progress, no_progress
from presets.exchange.losses import loss_warning
from presets.exchange.partials.track_columns import LEFT_OUT, assign_columns
from presets.exchange.partials.tracks import TRACK_RATE_HZ, Track, cycles, subdivided
from synth.frames import frame_levels
from synth.timbre import Recording, Timbre

_MOST_OWN_TIMES = 4096  # half the frames that 1,024 partials may have
_MOST_VISITS = 30_000_000  # tracks times the frames that each spans
_EDGE_S = 0.005  # the fade of a track that starts or stops at full level
_LONGEST_EDGE_S = 0.025
# A straight line across this much of a turn dips by 0.17 dB.
_FRAMES_PER_TURN = 16
_FOLLOWED_PERCENT = 99  # of the energy
_FAINTEST = 1e-30


def timbre_from_tracks(
    tracks: list[Track], progress: Progress = no_progress
) -> tuple[Timbre, tuple[str, ...]]:
    tracks = [track for track in tracks if np.abs(track.amplitudes).max() > _FAINTEST]
    if not tracks:
        raise SinewrightError("it holds no partial that sounds")
    spans_s = [(float(track.times_s[0]), float(track.times_s[-1])) for track in tracks]
    own_s = _own_times_s(tracks, np.array(spans_s))
    pitch = _pitch_curve(tracks, own_s)
    progress(0.3)
    steadied_hz = [t.frequencies_hz / np.interp(t.times_s, own_s, pitch) for t in tracks]
    weights = [_energies(track) for track in tracks]
    energies = np.array([weight.sum() for weight in weights])
    centres_hz = np.array([hz @ w for hz, w in zip(steadied_hz, weights, strict=True)]) / energies
    root_hz, ratios, columns = assign_columns(centres_hz, energies, spans_s)
    kept = np.flatnonzero(columns != LEFT_OUT)
    crowded = f"only the strongest {limits.MAX_PARTIALS:,} partials are kept"
    warnings = loss_warning(crowded, np.sqrt(energies[columns == LEFT_OUT]), np.sqrt(energies))

    strays_hz = np.concatenate([steadied_hz[i] - root_hz * ratios[columns[i]] for i in kept])
    shares = np.concatenate([weights[i] for i in kept])
    stray_hz = np.percentile(
        abs(strays_hz), _FOLLOWED_PERCENT, weights=shares, method="inverted_cdf"
    )
    needed_s = 1 / (_FRAMES_PER_TURN * max(float(stray_hz), 1e-9))
    room = min(limits.MAX_FRAMES, limits.MAX_COEFFICIENTS // len(ratios)) - len(own_s)
    lives_s = sum(end_s - start_s for start_s, end_s in spans_s)
    finest_s = max((own_s[-1] - own_s[0]) / room, lives_s / _MOST_VISITS)
    if finest_s > 2 * needed_s:
        warnings += ("some partials glide too far to be followed closely, and will sound rough",)
    times_s = subdivided(own_s, max(needed_s, finest_s))
    pitch = np.interp(times_s, own_s, pitch)
    turns = cycles(times_s, root_hz * pitch)
    coefficients = np.zeros((len(times_s), len(ratios)), dtype=complex)
    for done, i in enumerate(kept):
        life, column = _life(tracks[i], times_s), columns[i]
        carrier = np.exp(2j * np.pi * ratios[column] * turns[life])
        coefficients[life, column] += _phasor(tracks[i], times_s[life]) / carrier
        progress(0.5 + 0.5 * done / len(kept))
    start_s = max(float(times_s[0]), 0.0)
    timbre = Timbre(
        a=coefficients.real,
        b=-coefficients.imag,
        times_s=times_s - times_s[0],
        ratios=ratios,
        pitch=pitch,
        root_hz=root_hz,
        recording=Recording(TRACK_RATE_HZ, start_s, start_s + float(times_s[-1] - times_s[0])),
    )
    return as_analysed(timbre), warnings


def as_analysed(timbre: Timbre) -> Timbre:
    """Frames that hold their own attack, and die away unless they end near their loudest."""
    levels = frame_levels(timbre)
    return replace(timbre, holds=bool(levels[-1] > levels.max() / 2)).voiced(attack_s=0.0)


def _own_times_s(tracks: list[Track], spans_s: Floats) -> Floats:
    """The times of all points, if they are few enough, or else even steps."""
    times_s = np.unique(np.concatenate([track.times_s for track in tracks]).round(7))
    first_s, last_s = times_s[0], times_s[-1]
    if last_s - first_s > limits.MAX_RENDER_S or last_s > limits.MAX_RENDER_S:
        raise SinewrightError(f"it lasts longer than {limits.MAX_RENDER_S:,.0f} s")
    gaps_s = np.diff(times_s, prepend=first_s, append=last_s)
    starts_s, ends_s = np.unique(spans_s[:, 0].round(7)), np.unique(spans_s[:, 1].round(7))
    before_s = starts_s[gaps_s[np.searchsorted(times_s, starts_s)] > _LONGEST_EDGE_S] - _EDGE_S
    after_s = ends_s[gaps_s[np.searchsorted(times_s, ends_s) + 1] > _LONGEST_EDGE_S] + _EDGE_S
    times_s = np.unique(np.concatenate([times_s, before_s, after_s]))
    visits = np.diff(np.searchsorted(times_s, spans_s)).sum()
    if len(times_s) <= _MOST_OWN_TIMES and visits <= _MOST_VISITS:
        return times_s
    lives = np.diff(spans_s).sum() / (last_s - first_s)
    return np.linspace(first_s, last_s, int(min(_MOST_OWN_TIMES, _MOST_VISITS / max(lives, 1))))


def _life(track: Track, times_s: Floats) -> slice:
    rounding_s = 1e-7
    bounds_s = [track.times_s[0] - rounding_s, track.times_s[-1] + rounding_s]
    return slice(*np.searchsorted(times_s, bounds_s))


def _energies(track: Track) -> Floats:
    """(points,) the energy around each point: a silent one still steers the sound beside it."""
    powers = track.amplitudes**2
    stretches = np.diff(track.times_s) * (powers[1:] + powers[:-1]) / 4
    # The last term gives a lone point some weight.
    return np.asarray(np.append(stretches, 0) + np.append(0, stretches) + 1e-9 * powers)


def _pitch_curve(tracks: list[Track], times_s: Floats) -> Floats:
    """How far the tracks lie from their own centres, averaged by power."""
    sums, totals = np.zeros((2, len(times_s)))
    for track in tracks:
        life = _life(track, times_s)
        octaves = np.log2(np.interp(times_s[life], track.times_s, track.frequencies_hz))
        powers = np.interp(times_s[life], track.times_s, track.amplitudes) ** 2
        if powers.any():
            sums[life] += powers * (octaves - np.average(octaves, weights=powers))
            totals[life] += powers
    heard = totals > 0
    if not heard.any():
        return np.ones(len(times_s))
    octaves = np.interp(times_s, times_s[heard], sums[heard] / totals[heard])
    return np.asarray(2 ** octaves.clip(-10, 10))


def _phasor(track: Track, at_s: Floats) -> Complexes:
    """The track as amplitude times exp(i phase)."""
    times_s = np.union1d(track.times_s, at_s)
    turns = cycles(times_s, np.interp(times_s, track.times_s, track.frequencies_hz))
    misses = np.unwrap(track.phases - 2 * np.pi * np.interp(track.times_s, times_s, turns))
    # Phases that disagree with the frequencies were never measured, or are stale after an edit.
    powers = track.amplitudes[1:] ** 2
    if not track.phases.any() or np.cos(np.diff(misses)) @ powers < powers.sum() / 2:
        misses[:] = misses[0]
    phases = 2 * np.pi * np.interp(at_s, times_s, turns) + np.interp(at_s, track.times_s, misses)
    return np.asarray(np.interp(at_s, track.times_s, track.amplitudes) * np.exp(1j * phases))
