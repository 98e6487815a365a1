"""The memory that Python and the audio callback share, and who owns each part.

It is all allocated before the stream starts. Unless a comment says otherwise, only the
callback writes a field, and Python may read it for display.
"""

from enum import IntEnum
from typing import Any

import numpy as np

from analysis.limits import MAX_PARTIALS
from analysis.noise_bands import NOISE_BANDS
from synth.voicing import MAX_UNISON

# One of the structures below, as compiled code sees it.
Record = Any

BLOCK = 64  # samples between control updates, whatever the host's buffer size
MAX_NOTES = 64
MAX_LIVE_VOICES = 256  # a note in unison takes one voice a copy
VOICE_SLOTS = 2 * MAX_LIVE_VOICES + MAX_NOTES  # room for every voice's fading twin, and stolen ones
CHANNELS = 17  # MIDI's sixteen, and the window's own keys
CROSSFADE_S = 0.008
# Decay and release are exponentials of this many time constants, lowered to end exactly on time.
ENVELOPE_CURVE = 5.0
RING_EVENTS = 4096
HISTORY_FRAMES = 1 << 19  # 11 s at 48 kHz: how long a reader of the output may be held up
GRID_SIZE = 1024  # oscillators are gathered at multiples of the rate over this
GRID_BINS = GRID_SIZE // 2 + 1
REVERB_LINES = 8
REVERB_DIFFUSERS = 3
REVERB_SAMPLES = 1 << 15

# Rows a multiple of 4 KiB apart would compete for the same cache lines.
_ROW = MAX_PARTIALS + 16


class Kind(IntEnum):
    NOTE_ON = 1  # key, channel; value: MIDI pitch; amount: velocity, 0 to 1
    NOTE_OFF = 2  # key
    GLIDE = 3  # key; value: MIDI pitch
    BEND = 4  # channel; value: semitones
    RELEASE_ALL = 5
    PANIC = 6
    DROP_TIMED = 7  # key: the timed ring's position up to which events are void; ends its notes
    CLIP = 8  # key: address, or 0 to stop; amount: length; value: start, or -1 to carry on


def _structure(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


_int, _real, _sample = np.int64, np.float64, np.float32

EVENT = _structure(frame=_int, kind=_int, key=_int, channel=_int, value=_real, amount=_real)

RING = _structure(
    written=_int,  # Python's, stored with release ordering
    read=_int,
    events=(EVENT, RING_EVENTS),  # Python's until `written` passes them
)

# A timbre made ready to play. Python builds it; once offered, nobody writes it.
TABLE = _structure(
    serial=_int,
    frames=_int,
    partials=_int,
    # Addresses of arrays, with partials in order of rising ratio.
    times_s=_int,  # float64 (frames,)
    pitch=_int,  # float64 (frames,)
    loudness=_int,  # float64 (frames,)
    ratios=_int,  # float64 (partials,)
    coefficients=_int,  # float32 (frames, 2, partials): real and imaginary parts of a - ib
    noise=_int,  # float32 (frames, NOISE_BANDS), or 0
    noise_loops=_int,  # float32, the bands' loops end to end
    noise_bounds=_int,  # int64 (NOISE_BANDS + 1,) where each loop starts
    loop_turns=_int,  # float64 (partials,) phase to add at the loop's jump, in cycles
    formants=_int,  # float64 (2, partials): each partial's RMS, and the envelope there; or 0
    loop_start_s=_real,  # below 0 without a loop; a loop ends at the last frame
    holds=_int,
    root_hz=_real,
    speed=_real,
    attack_s=_real,
    decay_s=_real,
    sustain=_real,
    release_s=_real,
    sweep_octaves=_real,
    sweep_s=_real,
    velocity_brightness=_real,
    vibrato_cents=_real,
    vibrato_hz=_real,
    unison=_int,
    detune_cents=_real,
    spread=_real,
    glide_s=_real,
    reverb=_real,
    reverb_s=_real,
)

FREE, LIVE, FADING = 0, 1, 2

# The part of a voice that its twin takes over in one assignment.
NOTE = _structure(
    status=_int,  # a FADING voice holds its last spectrum and pitch, and needs no table
    key=_int,
    channel=_int,
    timed=_int,  # whether a score started it
    copy=_int,  # which of the unison copies
    bank=_int,  # which row of the engine's ratios
    count=_int,  # partials below the Nyquist frequency
    delay=_int,  # samples of the first block that come before the note
    frame=_int,
    pitch=_real,
    target_pitch=_real,
    velocity=_real,
    age_s=_real,
    released_at_s=_real,  # below 0 while held
    position_s=_real,
    turns=_real,  # the running phase φ, in cycles
    step=_real,  # cycles a sample
    level=_real,  # envelope and velocity, without the crossfade
    fade=_real,
    gain=_real,  # at the end of the last block
    loudness=_real,
)

VOICE = _structure(
    note=NOTE,
    phases=(_real, _ROW),  # cycles
    real=(_sample, _ROW),
    imaginary=(_sample, _ROW),
    formant_gains=(_sample, _ROW),
    noise=(_sample, NOISE_BANDS),
)

BANK = _structure(
    cosines=(_sample, (GRID_BINS, BLOCK // 2)),  # Python's, before the start
    sines=(_sample, (GRID_BINS, BLOCK // 2)),  # likewise
    ratios=(_real, (2, _ROW)),  # the table's, and the previous table's for fading voices
    next_real=(_sample, _ROW),
    next_imaginary=(_sample, _ROW),
    bins=(np.uint32, _ROW),
    moments=(_sample, (8, _ROW)),
    grid=(_sample, (GRID_BINS, 8)),
    even=(_sample, BLOCK // 2),
    odd=(_sample, BLOCK // 2),
)

REVERB = _structure(
    lengths=(_int, REVERB_LINES + REVERB_DIFFUSERS),  # Python's, before the start
    lines=(_sample, (REVERB_LINES + REVERB_DIFFUSERS, REVERB_SAMPLES)),
    taps=(_real, REVERB_LINES),
    damped=(_real, REVERB_LINES),
    feedback=(_real, REVERB_LINES),
    position=_int,
    send=_real,
    times_left=_real,  # of the tail, in reverb times, which may change as it rings
    hush=_real,  # above 0 while a panic fades the tail out
)

LIMITER = _structure(waiting=(_sample, (2, BLOCK)), gain=_real, needed=_real, hold_blocks=_int)

CLIP = _structure(address=_int, length=_int, position=_int, fade=_real)

ENGINE = _structure(
    rate_hz=_real,  # Python's, before the start
    output_channels=_int,  # likewise
    work_budget=_int,  # Python's: partials a block that this processor manages
    target_volume=_real,  # Python's
    offered_table=_int,  # Python's: an address, stored with release ordering
    table=_int,
    table_serial=_int,  # stored with release ordering; Python may free earlier tables
    crossfade_blocks=_int,  # until the last change of table has faded in
    current_bank=_int,
    clock=_int,  # the first frame of the block to be made next
    frames_out=_int,  # stored with release ordering, after `history`
    dropouts=_int,
    dropped_voices=_int,
    lowest_limiter_gain=_real,
    playhead_s=_real,  # of the newest voice; below 0 in silence
    sounding_voices=_int,
    used_slots=_int,
    volume=_real,
    bend=(_real, CHANNELS),
    target_bend=(_real, CHANNELS),
    pans=(_real, MAX_UNISON),
    noise_power=(_sample, NOISE_BANDS),
    noise_levels=(_sample, NOISE_BANDS),
    noise_loops=_int,  # outlives every table, so noise can fade after its table has gone
    noise_bounds=_int,
    bus=(_sample, BLOCK),
    lone=(_sample, BLOCK),
    mix=(_sample, (2, BLOCK)),
    live=RING,  # events to act on at once
    timed=RING,  # events in order of frame
    clips=(CLIP, 2),  # the one that plays, and the one that fades out
    limiter=LIMITER,
    bank=BANK,
    reverb=REVERB,
    history=(_sample, (HISTORY_FRAMES, 2)),
    voices=(VOICE, VOICE_SLOTS),
)
