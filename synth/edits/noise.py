"""Lets the edits of partials work on the bands of the noise."""

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.edits.scope import Edit
from synth.frames import frame_levels, with_frames_at
from synth.timbre import Timbre

# Where there is no noise, a trace of it tells a raised band to follow the partials' level.
_TRACE = 1e-30
_FAINTEST = 1e-20


def noise_as_partials(timbre: Timbre) -> Timbre:
    """A timbre in which partial k stands for band k, with that band's level as its amplitude."""
    silence = np.zeros((timbre.frames, NOISE_BANDS))
    levels = silence if timbre.noise is None else timbre.noise
    return Timbre(a=levels, b=silence, times_s=timbre.times_s, holds=timbre.holds)


def edit_noise(edit: Edit, timbre: Timbre) -> Timbre:
    bands = noise_as_partials(timbre)
    if not bands.a.any():
        levels = frame_levels(timbre)
        contour = levels / levels.max() if levels.any() else np.ones(timbre.frames)
        bands = noise_as_partials(timbre.revised(noise=bands.a + _TRACE * contour[:, None]))
    edited = edit(bands)
    if edited is bands:
        return timbre
    noise = np.hypot(edited.a, edited.b)[:, :NOISE_BANDS]
    noise[noise < _FAINTEST] = 0
    return with_frames_at(timbre, edited.times_s).revised(noise=noise if noise.any() else None)
