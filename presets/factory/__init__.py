"""The factory sounds. Each is built from a recipe when it is asked for; none holds a recording."""

from collections.abc import Callable
from functools import partial

from synth.sources.shapes import SHAPES, shape
from synth.timbre import Timbre

__all__: list[str] = []

# Name to category and recipe.
FACTORY: dict[str, tuple[str, Callable[[], Timbre]]] = {
    name.capitalize(): ("Basic", partial(shape, name)) for name in SHAPES
}
