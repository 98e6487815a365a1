"""The settings that a voicing shares with an SFZ."""

from statistics import median_low

from analysis.arrays import from_db
from presets.exchange.sampler.envelope import stretch
from presets.exchange.sfz_import.region import Region
from synth.voicing import SETTINGS

# The opcode, and what it is multiplied by.
_SETTINGS = {
    "attack_s": ("ampeg_attack", 1.0),
    "decay_s": ("ampeg_decay", 1.0),
    "sustain": ("ampeg_sustain", 0.01),
    "release_s": ("ampeg_release", 1.0),
    "bend_semitones": ("bend_up", 0.01),
    "vibrato_cents": ("pitchlfo_depth", 1.0),
    "vibrato_hz": ("pitchlfo_freq", 1.0),
}


def settings_of(uses: list[list[Region]], *, is_ours: bool) -> dict[str, float]:
    """uses: the regions that play each sample."""
    regions = [region for copies in uses for region in copies]
    settings = {}
    for name, (opcode, factor) in _SETTINGS.items():
        values = [region.number(opcode, 0) * factor for region in regions if region.text(opcode)]
        if 2 * len(values) > len(regions):
            settings[name] = median_low(values)
    for region in regions:
        region.text("bend_down")  # taken to mirror bend_up
    falls_to = _allowed("sustain", settings.get("sustain", 1.0))
    for copies in uses if is_ours else ():
        settings |= _copies(copies)
        dying = [copy for copy in copies if copy.number("ampeg_sustain", 100) == 0]
        if dying:
            falls_to, settings["decay_s"] = 0.0, dying[0].number("ampeg_decay", 0)
    for name, level in (("decay_s", falls_to), ("release_s", 0.0)):
        if name in settings:
            settings[name] = round(settings[name] / stretch(level), 3)
    return {name: _allowed(name, value) for name, value in settings.items()}


def _copies(copies: list[Region]) -> dict[str, float]:
    """Our export plays a sample once for each unison copy, and again for some envelopes."""
    gains = {
        copy.number("ampeg_sustain", 100): float(
            from_db(min(max(copy.number("volume", 0), -200), 200))
        )
        for copy in copies
    }
    pans = [copy.number("pan", 0) / 100 for copy in copies]
    settings = {
        "unison": len(copies) // len(gains),
        "pan": (max(pans) + min(pans)) / 2,
        "sustain": round(
            sum(level * gain for level, gain in gains.items()) / sum(gains.values()) / 100, 2
        ),
    }
    if settings["unison"] > 1:
        settings["detune_cents"] = max(copy.number("tune", 0) for copy in copies)
        settings["spread"] = (max(pans) - min(pans)) / 2
    return settings


def _allowed(name: str, value: float) -> float:
    return min(max(value, SETTINGS[name].low), SETTINGS[name].high)
