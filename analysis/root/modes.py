"""Partials as the modes of something struck, each family named by its own custom.

Each function takes (P,) frequencies and loudness, loudest first, and gives roots and their scores.
"""

from collections.abc import Callable

import numpy as np

from analysis.arrays import Flags, Floats, Integers

Scorer = Callable[[Floats, Floats], tuple[Floats, Floats]]

_ANCHORS = 16
# Whatever is struck has overtones anywhere, so a partial above the root is this far accounted for.
OVERTONE = 0.5
LOWEST_OVERTONE = 1.3  # anything closer is a neighbouring note that rings along
_CARRIED = 0.7
_COMPANY = 0.65
_LOUD = 0.6  # of the loudest: a mode this loud can name the note alone

# The second mode of a plain bar, of a xylophone's, of a marimba's and of a tine.
_BAR = np.array([2.76, 3.0, 3.95, 6.2])
# Hum, prime, tierce, quint, nominal, tenth, twelfth and double octave, against the strike note.
_BELL = np.array([0.5, 1.0, 1.19, 1.5, 2.0, 2.5, 3.0, 4.12])
_BELL_MISTUNING = np.array([0.09, 0.07, 0.04, 0.05, 0.005, 0.04, 0.025, 0.03])
# A free tube's modes 2 to 9 lie near (2n + 1)², and closer together the stouter it is.
_TUBE_ORDERS = 2.0 * np.arange(2, 10) + 1
_TUBE_STOUTNESS = (0.0, 0.0006, 0.0012, 0.0018, 0.0026)
# A kettledrum's modes with 2 to 5 nodal diameters, against the principal one with 1.
_DRUM = np.array([1.5, 1.98, 2.44, 2.9])
_DRUM_MISTUNING = 0.06
_IN_STEP = 0.01  # of the frequency
_HIGHEST_DRUM_HZ = 280.0


def lowest_loud_mode(hz: Floats, loudness: Floats) -> tuple[Floats, Floats]:
    """A bar, a tine, a pan or a glass: named for its lowest loud mode."""
    own = loudness[:_ANCHORS, None]
    ratio = hz / hz[:_ANCHORS, None]
    credit = np.where(ratio > LOWEST_OVERTONE, OVERTONE, 0.0)
    tuned = _match(ratio, _BAR, 0.05).max(axis=-1) * np.minimum(1, 3 * own / loudness)
    credit = np.maximum(credit, 0.9 * tuned) + np.eye(*ratio.shape)
    # A bar's first mode may be fainter than its second, but has nothing below it.
    is_bar = (tuned[:, 0] > 0.7) & ((ratio < 1) @ loudness < own[:, 0] / 3)
    loud = _there(own[:, 0] * np.where(is_bar, 2, 1), _LOUD)
    return hz[:_ANCHORS], share_of(credit, loudness) * loud


def bell(hz: Floats, loudness: Floats) -> tuple[Floats, Floats]:
    """The strike note lies an octave below the nominal. The minor third tells a bell."""
    roots_hz = hz[:_ANCHORS] / 2
    share, levels = _fit(hz, loudness, roots_hz, _BELL, _BELL_MISTUNING)
    hum, prime, tierce, _, nominal, _, twelfth, _ = levels.T
    octaves = _there(hum, 0.05) + _there(prime, 0.1) + _there(twelfth, 0.05)
    return roots_hz, share * _there(tierce, 0.15) * _there(nominal, 0.07) * _there(octaves, 2.2)


def tube(hz: Floats, loudness: Floats) -> tuple[Floats, Floats]:
    """Modes 4, 5 and 6 of a tubular bell are near 2 : 3 : 4, and name a note that is not there."""
    roots_hz, scores = hz[:_ANCHORS] / 2, []
    for stoutness in _TUBE_STOUTNESS:
        ratios = _TUBE_ORDERS**2 / np.sqrt(1 + stoutness * _TUBE_ORDERS**2)
        share, levels = _fit(hz, loudness, roots_hz, 2 * ratios / ratios[2], 0.025)
        others = _there(levels[:, [0, 1, 5, 6]], 0.03).sum(axis=1)
        scores.append(share * _there(levels[:, 2:5], 0.06).prod(axis=1) * _there(others, 1.5))
    return roots_hz, np.max(scores, axis=0)


def drum(hz: Floats, loudness: Floats) -> tuple[Floats, Floats]:
    """A kettledrum is tuned by its principal mode, though the fifth above often outlasts it."""
    roots_hz, principal = hz[:_ANCHORS], loudness[:_ANCHORS]
    ratio = hz / roots_hz[:, None]
    matches = _match(ratio, _DRUM, _DRUM_MISTUNING)
    fifths = matches[..., 0] * loudness
    fifth = fifths.argmax(axis=1)
    credit = np.maximum(0.85 * matches.max(axis=-1), OVERTONE * (ratio > 1.6))
    credit[np.arange(len(credit)), fifth] = 1
    np.fill_diagonal(credit, 1)
    needed = _there(principal, 0.18) * _there(fifths.max(axis=1), 0.4)
    needed *= _there(_HIGHEST_DRUM_HZ / roots_hz, 1) ** 2
    return roots_hz, share_of(credit, loudness) * needed * _loose(ratio, fifth, loudness)


def _loose(ratio: Floats, fifth: Integers, loudness: Floats) -> Floats:
    """(C,) how far the higher partials are a drum's crowd of modes, and not harmonics.

    They would be those of the fifth if that were the note. And a low string without its
    fundamental begins 2 : 3 too, but goes on in the same steps.
    """
    of_fifth = ratio / np.take_along_axis(ratio, fifth[:, None], axis=1)
    off_step = np.abs(2 * ratio - np.rint(2 * ratio)) / np.minimum(2 * ratio, 10)
    higher = (ratio > 1.7) & (ratio < 8)
    crowd = higher & (np.abs(of_fifth - np.rint(of_fifth)) > 0.04) & (off_step > _IN_STEP)
    high = higher & (ratio > 2.7)
    in_step = (high & (off_step < _IN_STEP)) @ loudness / (high @ loudness + 0.2)
    return _there(crowd @ loudness, 0.6) * _there(1 - in_step, 0.65)


def _fit(
    hz: Floats, loudness: Floats, roots_hz: Floats, ratios: Floats, mistuning: Floats | float
) -> tuple[Floats, Floats]:
    """(C,) the share that M modes account for, and (C, M) how loud each mode is."""
    ratio = hz / roots_hz[:, None]
    heard = _match(ratio, ratios, mistuning) * loudness[:, None]
    levels = heard.max(axis=1)
    # A mode is one partial, however many lie near it.
    credit = np.where(heard == levels[:, None], heard, 0).max(axis=-1) / loudness
    share = share_of(np.maximum(credit, OVERTONE * (ratio > 2)), loudness)
    # Among many partials some lie on any pattern, so its own modes must carry the sound,
    # and not one of them alone.
    carried = _there(share_of(credit, loudness), _CARRIED) ** 2
    company = _there(levels.sum(axis=1) - levels.max(axis=1), _COMPANY)
    return share * carried * company, levels


def _match(ratio: Floats, ratios: Floats, mistuning: Floats | float) -> Floats:
    return np.maximum(0, 1 - ((ratio[..., None] / ratios - 1) / mistuning) ** 4)


def _there(level: Floats, enough: float) -> Floats:
    return np.minimum(1, level / enough)


def share_of(credit: Floats | Flags, loudness: Floats) -> Floats:
    """The part of the sound accounted for. Many faint partials do not outweigh a loud one."""
    weights = loudness**1.5
    return np.asarray(credit @ weights / weights.sum())
