"""Several channels made into one, without losing the sound."""

import numpy as np

from analysis.arrays import Floats

# A channel 40 dB below the loudest is an unplugged input.
_SILENT_POWER = 1e-4
# Unrelated channels keep 1/n of their power in the average. A fifth of that is cancellation.
_CANCELLED_POWER = 0.2
_FEWEST_JUDGED = 16  # frames; fewer say nothing about silence or cancellation


def mix_to_mono(frames: Floats) -> tuple[Floats, tuple[str, ...]]:
    """(N,) samples from (N, channels), and warnings where they are not the plain average."""
    if frames.shape[1] == 1:
        return frames[:, 0], ()
    if len(frames) < _FEWEST_JUDGED:
        return frames.mean(axis=1), ()
    powers = np.array([channel.var() for channel in frames.T])
    live = np.flatnonzero(powers >= _SILENT_POWER * powers.max())
    mono = np.zeros(len(frames))
    for index in live:
        mono += frames[:, index]
    mono /= len(live)
    if mono.var() < _CANCELLED_POWER * powers[live].mean() / len(live):
        # The first of the loud ones, so that rounding cannot decide the sign of the result.
        chosen = int(np.argmax(powers >= powers.max() / 2))
        warning = f"the channels cancel each other, so channel {chosen + 1} is used alone"
        return frames[:, chosen].copy(), (warning,)
    silent = [str(index + 1) for index in range(len(powers)) if index not in live]
    if not silent:
        return mono, ()
    which = f"channel {silent[0]} is" if len(silent) == 1 else f"channels {', '.join(silent)} are"
    return mono, (f"{which} silent and left out",)
