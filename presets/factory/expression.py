"""How the factory sounds answer a player. Routes are written as on the command line."""

from dataclasses import replace
from typing import Any

from synth.loudness import at_standard_loudness
from synth.routes import parse_route
from synth.timbre import Timbre
from synth.voicing import MACROS

# The wheel does nothing while it is down, and neither do pressure and breath at rest.
BLOWN = (
    "wheel:vibrato_cents=22 wheel:tilt_db=2.5 pressure:vibrato_cents=20"
    " breath:dynamics=0.3 breath:tilt_db=2"
)
BOWED = "wheel:vibrato_cents=22 wheel:tilt_db=2.5 pressure:dynamics=0.25"
SUNG = "wheel:vibrato_cents=30 wheel:tilt_db=2.5 wheel:noise_level=2 pressure:dynamics=0.25"
MUTED = "wheel:speed=2.2 wheel:tilt_db=-4"
DRAWBARS_OUT = "wheel:tilt_db=3.5 wheel:vibrato_cents=12"
SWELL_BOX = "wheel:tilt_db=-5 wheel:level_db=-3"


def played(timbre: Timbre, routes: str, **settings: Any) -> Timbre:
    parsed = tuple(map(parse_route, routes.split()))
    return replace(timbre, voicing=replace(timbre.voicing, routes=parsed, **settings))


def patch(
    timbre: Timbre, routes: str, macros: dict[str, str], *, make_up_db: float = 0, **settings: Any
) -> Timbre:
    """A finished sound. `macros` gives each name its targets, such as `filter_hz=2 pan=1`.

    `make_up_db` restores what the filter and the routes take from the standard loudness.
    """
    for number, targets in enumerate(macros.values(), 1):
        routes += "".join(f" macro{number}:{target}" for target in targets.split())
    names = (*macros, *[""] * (MACROS - len(macros)))
    level_db = round(at_standard_loudness(timbre).voicing.level_db + make_up_db, 1)
    return played(timbre, routes, macro_names=names, level_db=level_db, **settings)
