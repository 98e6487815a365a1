"""Reads a voice's partial amplitudes and noise out of the table."""

import math

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.engine.compiler import array_at, kernel
from synth.engine.envelopes import darkness
from synth.engine.layout import Record
from synth.engine.oscillators import cosine_and_sine

f32 = np.float32
# Partials fade out over this share of the rate, ending at the Nyquist frequency.
_NYQUIST_FADE = 0.02
# Raising a partial further than this to keep a formant would only bring up its noise.
_MAX_FORMANT_GAIN = 16.0


@kernel
def seek(table: Record, note: Record) -> float:
    """Move the note to the frame at its position; returns how far it is towards the next."""
    times_s = array_at(table.times_s, table.frames, np.float64)
    frame = min(note.frame, table.frames - 1)
    if times_s[frame] > note.position_s:
        frame = 0
    while frame + 1 < table.frames and times_s[frame + 1] <= note.position_s:
        frame += 1
    note.frame = frame
    if frame + 1 == table.frames:
        return 0.0
    return float((note.position_s - times_s[frame]) / (times_s[frame + 1] - times_s[frame]))


@kernel
def between_frames(table: Record, address: int, frame: int, share: float) -> float:
    curve = array_at(address, table.frames, np.float64)
    return float(curve[frame] + share * (curve[min(frame + 1, table.frames - 1)] - curve[frame]))


@kernel
def audible_partials(table: Record, step: float) -> int:
    ratios = array_at(table.ratios, table.partials, np.float64)
    low, high = 0, table.partials
    while low < high:
        middle = (low + high) // 2
        if ratios[middle] * step < 0.5:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def read_spectrum(bank: Record, table: Record, voice: Record, count: int, share: float) -> None:
    """Set the bank's next amplitudes, and the voice's noise, to the table's at its position."""
    note = voice.note
    following = min(note.frame + 1, table.frames - 1)
    frames = array_at(table.coefficients, (table.frames, 2, table.partials), np.float32)
    before, after, weight = frames[note.frame], frames[following], f32(share)
    ratios, step = bank.ratios[note.bank], f32(note.step)
    for k in range(count):
        room = (f32(0.5) - f32(ratios[k]) * step) * f32(1 / _NYQUIST_FADE)
        room = room if room < f32(1) else f32(1)
        gain = room if room > f32(0) else f32(0)
        bank.next_real[k] = gain * (before[0, k] + weight * (after[0, k] - before[0, k]))
        bank.next_imaginary[k] = gain * (before[1, k] + weight * (after[1, k] - before[1, k]))
    dark = f32(darkness(table, note))
    if dark > 0 or table.formants:
        for k in range(count):
            slope = dark * f32(ratios[k])
            gain = (f32(1) + dark * dark) / (f32(1) + slope * slope)
            gain = voice.formant_gains[k] * (gain if gain < f32(1) else f32(1))
            bank.next_real[k] *= gain
            bank.next_imaginary[k] *= gain
    if table.noise:
        noise = array_at(table.noise, (table.frames, NOISE_BANDS), np.float32)
        for band in range(NOISE_BANDS):
            level = noise[note.frame, band]
            voice.noise[band] = level + weight * (noise[following, band] - level)


@kernel
def turn_at_loop(table: Record, voice: Record) -> None:
    """Move each partial's phase from its coefficient to its oscillator, so the jump is silent."""
    turns = array_at(table.loop_turns, table.partials, np.float64)
    for k in range(voice.note.count):
        cosine, sine = cosine_and_sine(f32(turns[k]))
        real, imaginary = voice.real[k], voice.imaginary[k]
        voice.real[k] = real * cosine + imaginary * sine
        voice.imaginary[k] = imaginary * cosine - real * sine
        voice.phases[k] += turns[k]


@kernel
def set_formant_gains(table: Record, voice: Record) -> None:
    """Give each partial the level that the recording has where the partial now lies."""
    gains = voice.formant_gains
    for k in range(table.partials):
        gains[k] = 1
    if not table.formants:
        return
    ratios = array_at(table.ratios, table.partials, np.float64)
    formants = array_at(table.formants, (2, table.partials), np.float64)
    levels, envelope = formants[0], formants[1]
    transposition = 440.0 * 2.0 ** ((voice.note.pitch - 69) / 12) / table.root_hz
    below, last, power_before, power_after = 0, table.partials - 1, 0.0, 0.0
    for k in range(table.partials):
        place = ratios[k] * transposition
        while below < last and ratios[below + 1] <= place:
            below += 1
        wanted = envelope[below]
        if below < last and place > ratios[below]:
            share = (place - ratios[below]) / (ratios[below + 1] - ratios[below])
            wanted *= (envelope[below + 1] / wanted) ** share
        gains[k] = min(wanted / envelope[k], _MAX_FORMANT_GAIN)
        power_before += levels[k] ** 2
        power_after += (levels[k] * gains[k]) ** 2
    for k in range(table.partials):
        gains[k] *= math.sqrt(power_before / power_after)
