"""The factory sounds. Each is built from a recipe when it is asked for; none holds a recording."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from presets.factory import basic, struck, sustained, synthetic
from synth.loudness import at_standard_loudness
from synth.timbre import Timbre

__all__: list[str] = []


def _finished(name: str, category: str, recipe: Callable[[], Timbre]) -> Timbre:
    return at_standard_loudness(replace(recipe(), name=name, category=category))


# Name to category and maker.
FACTORY: dict[str, tuple[str, Callable[[], Timbre]]] = {
    name: (category, partial(_finished, name, category, recipe))
    for module in (basic, sustained, struck, synthetic)
    for category, recipes in module.RECIPES.items()
    for name, recipe in recipes.items()
}
