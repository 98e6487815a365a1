"""How far partials stand above what a recording holds at their frequency and time."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d


def worst_excess_db(tone, sound, *, floor_db=-50, window_s=0.08):
    """Each partial's power in each window, over the recording's within the partial's own reach.

    The reach is half the mean frame rate. Anything `floor_db` below the loudest is not judged.
    """
    rate = tone.rate_hz
    size = round(window_s * rate)
    note = np.pad(sound[round(tone.start_s * rate) :][: round(tone.times_s[-1] * rate)], size // 2)
    window = np.hanning(size)
    pieces = sliding_window_view(note, size)[:: size // 2]
    power = np.abs(np.fft.rfft(pieces * window)) ** 2 * 4 / (size * window @ window)
    bins = max(5, round(len(tone.times_s) / tone.times_s[-1] * window_s)) | 1
    around = np.abs(uniform_filter1d(power, bins, mode="constant")) * bins

    times_s = (np.arange(len(pieces))[:, None] + np.linspace(-1, 1, 129)) * (size // 2) / rate
    weights = np.hanning(129) ** 2 / (np.hanning(129) ** 2).sum()
    hz = tone.f0_hz * np.interp(times_s[:, 64], tone.times_s, tone.pitch)
    floor, worst = around.max() * 10 ** (floor_db / 10), 0.0
    for ratio, values in zip(tone.ratios, (tone.a + 1j * tone.b).T, strict=True):
        own = np.abs(np.interp(times_s, tone.times_s, values, left=0, right=0)) ** 2 @ weights
        places = np.rint(ratio * hz * size / rate).astype(int).clip(0, size // 2)
        worst = max(worst, (own / (around[np.arange(len(own)), places] + floor)).max())
    return 10 * np.log10(worst)
