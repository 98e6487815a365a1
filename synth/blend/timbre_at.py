"""What an instrument plays at one key and velocity, as a timbre. The engine does the same live."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.arrays import Floats, to_db
from analysis.limits import MAX_PARTIALS
from analysis.noise_bands import NOISE_BANDS
from analysis.notes import midi_to_hz
from synth import looping
from synth.blend.levels import LARGEST_LIFT, LOUDEST_OWN_GAIN, SILENT
from synth.blend.plan import Plan, PlannedNote, plan_of
from synth.frames import interpolate
from synth.instrument import TOP_VELOCITY, Instrument
from synth.timbre import Timbre
from synth.voicing import SETTINGS

_plan_of = lru_cache(maxsize=2)(plan_of)  # an export asks for many keys

Weighted = list[tuple[PlannedNote, float]]


def timbre_at(instrument: Instrument, key: float, velocity: float) -> Timbre:
    voicing, partner = instrument.voicing, instrument.partner
    if len(instrument.notes) == 1:
        timbre, (note,) = instrument.timbre_of(0), instrument.notes
        level_db, own_velocity, pace = note.level_db, float(note.velocity), 1.0
    else:
        plan = _plan_of(instrument)
        mix = _weighted(plan, key, velocity + voicing.dynamics * TOP_VELOCITY)
        level_db = sum(weight * each.note.level_db for each, weight in mix)
        own_velocity = math.prod(each.note.velocity**weight for each, weight in mix)
        above = key - sum(weight * each.note.key for each, weight in mix)
        pace = 2 ** float(np.clip(plan.pace_per_octave * above / 12, -2, 2))
        texts = {name: getattr(instrument, name) for name in ("name", "category", "credit")}
        timbre = _blend(mix, key).revised(voicing=voicing, partner=None, **texts)
    if partner and (len(instrument.notes) > 1 or len(partner.notes) > 1):
        timbre = timbre.revised(partner=timbre_at(partner, key, velocity))
    level_db += 2 * float(to_db(TOP_VELOCITY / own_velocity))
    if not level_db and pace == 1:
        return timbre
    wanted = {"level_db": voicing.level_db + level_db, "speed": voicing.speed * pace}
    ranges = {name: (SETTINGS[name].low, SETTINGS[name].high) for name in wanted}
    return timbre.voiced(**{name: float(np.clip(wanted[name], *ranges[name])) for name in wanted})


def _weighted(plan: Plan, key: float, velocity: float) -> Weighted:
    """The first take of each place that counts, the weightiest first."""
    indices, weights = plan.neighbour_map
    across, up = (
        np.maximum(1 - np.abs(np.arange(len(weights)) - np.clip(at, 0, TOP_VELOCITY)), 0)
        for at in (key, velocity)
    )
    shares = np.bincount(indices.ravel(), (weights * np.outer(across, up)[..., None]).ravel())
    order = [place for place in np.argsort(-shares, kind="stable") if shares[place] > 1e-5]
    whole = shares[order].sum()
    return [(plan.notes[plan.first_takes[place]], float(shares[place] / whole)) for place in order]


def _blend(mix: Weighted, key: float) -> Timbre:
    """On the frames of the weightiest note, with its phases, pitch curve and loop."""
    carrier = mix[0][0]
    lead, own = carrier.heard, carrier.columns.own
    if len(mix) == 1 and (carrier.body is None or key == carrier.note.key):
        return lead
    attack_s = sum(weight * each.attack_s for each, weight in mix)
    times_s = _warped(lead.times_s, carrier.attack_s, attack_s)
    rising = np.diff(times_s, prepend=-1) > 0  # an attack may be squeezed to nothing
    times_s = times_s[rising] - times_s[0]
    width = max(len(each.columns.shared) for each, _ in mix)
    roots, noise = np.zeros((len(times_s), width)), np.zeros((len(times_s), NOISE_BANDS))
    octaves, counted = np.zeros((2, width))
    wanted, own_level, level = np.ones(len(times_s)), np.zeros(len(times_s)), 1.0
    for each, weight in mix:
        sizes, noises = _sizes(each, _warped(times_s, attack_s, each.attack_s), key)
        columns = np.flatnonzero(each.columns.shared >= 0)
        partials = each.columns.shared[columns]
        roots[:, columns] += weight * np.sqrt(sizes[:, partials])
        octaves[columns] += weight * np.log2(each.heard.ratios[partials])
        counted[columns] += weight
        wanted *= (np.linalg.norm(sizes[:, partials], axis=1) + SILENT) ** weight
        own_level += weight * (np.linalg.norm(sizes[:, each.columns.own], axis=1) + SILENT)
        noise, level = noise + weight * noises, level * each.usual_level**weight
    lift = np.minimum(wanted / (np.linalg.norm(roots**2, axis=1) + SILENT), LARGEST_LIFT)
    frames = lead.coefficients[rising] / carrier.usual_level
    # Phases on a parabola keep the peak low where the carrier has none to give.
    directions = np.tile(np.exp(1j * np.arange(width) ** 2.0), (len(times_s), 1))
    columns = np.flatnonzero(carrier.columns.shared >= 0)
    directions[:, columns] = np.exp(1j * np.angle(frames[:, carrier.columns.shared[columns]]))
    own_gains = own_level / (np.linalg.norm(frames[:, own], axis=1) + SILENT)
    extra = frames[:, own] * np.minimum(own_gains, LOUDEST_OWN_GAIN)[:, None]
    used = counted > 0
    shared = (roots**2 * lift[:, None] * directions)[:, used]
    coefficients = level * np.hstack([shared, extra])[:, :MAX_PARTIALS]
    ratios = np.concatenate([2 ** (octaves[used] / counted[used]), lead.ratios[own]])
    loop_s = lead.loop_s and _warped(np.array(lead.loop_s), carrier.attack_s, attack_s)
    loop_s = None if loop_s is None else np.clip(loop_s, 0, times_s[-1])
    return replace(
        lead,
        a=coefficients.real,
        b=-coefficients.imag,
        times_s=times_s,
        ratios=ratios[: coefficients.shape[1]].round(12),
        a0=lead.a0[rising],
        pitch=lead.pitch[rising],
        noise=level * noise if noise.any() else None,
        outline=None,
        loop_s=tuple(loop_s.tolist()) if loop_s is not None and loop_s[0] < loop_s[1] else None,
        root_hz=lead.root_hz and midi_to_hz(key),
    )


def _warped(times_s: Floats, from_attack_s: float, to_attack_s: float) -> Floats:
    squeezed = times_s * to_attack_s / (from_attack_s or 1)
    return np.where(times_s < from_attack_s, squeezed, times_s - from_attack_s + to_attack_s)


def _sizes(planned: PlannedNote, at_s: Floats, key: float) -> tuple[Floats, Floats]:
    """A note's amplitudes and noise on a key, at the level at which notes are blended."""
    timbre = planned.heard
    if at_s[-1] > timbre.duration_s + 1e-9:
        timbre, start_s, _ = looping.closed_loop(looping.with_decay_tail(timbre))
        if start_s >= 0:
            again_s = start_s + (at_s - start_s) % (timbre.duration_s - start_s)
            at_s = np.where(at_s > timbre.duration_s, again_s, at_s)
    sizes = np.abs(interpolate(timbre.times_s, timbre.coefficients, at_s)) / planned.usual_level
    noise = np.zeros((len(at_s), NOISE_BANDS))
    if timbre.noise is not None:
        noise = interpolate(timbre.times_s, timbre.noise, at_s) / planned.usual_level
    if body := planned.body:
        keys = body.first_key + np.arange(len(body.partials), dtype=float)
        sizes, noise = (
            sizes * interpolate(keys, body.partials, key),
            noise * interpolate(keys, body.noise, key),
        )
    return sizes, noise
