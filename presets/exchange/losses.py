"""Warnings about what another program's format cannot hold."""

import numpy as np

from analysis.arrays import to_db
from synth.timbre import Timbre

_NEGLIGIBLE_DB = -100.0


def loss_warning(text: str, part: np.ndarray, whole: np.ndarray) -> tuple[str, ...]:
    """The text with the share of the energy that it concerns; nothing if that is negligible."""
    share_db = float(to_db(np.linalg.norm(part) / (np.linalg.norm(whole) or 1.0)))
    if share_db <= _NEGLIGIBLE_DB:
        return ()
    amount = "most" if share_db > -3 else f"{share_db:.0f} dB"
    return (f"{text} ({amount} of the sound)",)


def noise_warning(sound: Timbre, holder: str) -> tuple[str, ...]:
    if sound.noise is None:
        return ()
    noise = sound.noise * np.sqrt(2)  # as the amplitude of a sine of the same power
    whole = np.array([np.linalg.norm(part) for part in (sound.a, sound.b, noise)])
    return loss_warning(f"noise cannot go into {holder} and is left out", noise, whole)
