"""The frequency bands in which a timbre's noise is measured and played.

Stored timbres depend on these centres: changing them needs a new file format version.
"""

import numpy as np

from analysis.arrays import Floats

NOISE_BANDS = 64
# Bands are even on the ear's ERB scale, which is logarithmic in frequency plus this constant.
_ERB_KNEE_HZ = 228.8
BAND_CENTRES_HZ: Floats = (
    np.geomspace(20.0 + _ERB_KNEE_HZ, 24_000.0 + _ERB_KNEE_HZ, NOISE_BANDS) - _ERB_KNEE_HZ
)


def band_shape(band: int, frequencies_hz: Floats) -> Floats:
    """The share of the power at each frequency that belongs to `band`.

    A triangle from the centre below to the centre above, so the shares of all bands sum to 1.
    """
    corners_hz = np.concatenate([[0.0], BAND_CENTRES_HZ])
    peak = np.arange(NOISE_BANDS + 1) == band + 1
    return np.asarray(np.interp(frequencies_hz, corners_hz, peak, right=0.0))
