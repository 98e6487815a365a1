"""How long a sound goes on after the last key is let go."""

from synth.engine.layout import SHORTEST_RELEASE_S, TAIL_REVERB_TIMES
from synth.instrument import Instrument, Sound
from synth.morph import blended_voicing, eased
from synth.routes import SOURCES
from synth.voicing import SETTINGS, Voicing


def tail_s(sound: Sound, wheel: float = 0.0) -> float:
    """With routes, the longest that it can be."""
    instrument = Instrument.of(sound)
    voicing, partner = instrument.voicing, instrument.partner
    if partner is None:
        return _tail_s(voicing)
    morphs = {voicing.morph + wheel * (1 - voicing.morph)}
    if any(route.target == "morph" or route.source == "wheel" for route in voicing.routes):
        morphs = {0.0, 1.0}
    return max(_tail_s(blended_voicing(voicing, partner.voicing, eased(m))) for m in morphs)


def _tail_s(voicing: Voicing) -> float:
    reverb_s = _highest(voicing, "reverb_s") if _highest(voicing, "reverb") else 0.0
    release_s = max(_highest(voicing, "release_s"), SHORTEST_RELEASE_S)
    # A few more milliseconds let the release's last block end in silence.
    return release_s + TAIL_REVERB_TIMES * reverb_s + SHORTEST_RELEASE_S


def _highest(voicing: Voicing, name: str) -> float:
    added = sum(
        max(amount * SOURCES[source].low, amount * SOURCES[source].high)
        for source, target, amount in voicing.routes
        if target == name
    )
    return float(min(getattr(voicing, name) + added, SETTINGS[name].high))
