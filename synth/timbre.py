"""The one model: a table of Fourier coefficients over time.

    y(t) = sum over k of  a_k(t) cos(r_k φ(t)) + b_k(t) sin(r_k φ(t))  +  noise(t)
    φ(t) = 2π f ∫ pitch(t) dt, from 0 at the first frame

Coefficients, pitch and noise are given at frames and are linear in between.
"""

from collections.abc import Container
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis import limits
from analysis.arguments import checked_array
from analysis.arrays import Complexes, Floats, Integers
from analysis.errors import SinewrightError
from analysis.noise_bands import NOISE_BANDS
from synth.cells import Cells, PatchedCells, WholeCells, checked_cells
from synth.voicing import Voicing

__all__ = ["Recording", "Timbre"]

# Far above any measurement's values, and far enough below float32's end to be summed.
LARGEST_VALUE = 1e15
FORMANT_ROOT_HZ = 130.81  # C3: where the resonances of a sound without a root are as drawn


def _unset() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True)
class Recording:
    """Where a timbre lay in the recording it was analysed from."""

    rate_hz: int
    start_s: float  # of the first frame
    length_s: float  # of the whole recording

    def __post_init__(self) -> None:
        if not limits.MIN_RATE_HZ <= self.rate_hz <= limits.MAX_RATE_HZ:
            raise SinewrightError(f"a sample rate of {self.rate_hz} Hz is out of range")
        if not 0 <= self.start_s <= self.length_s <= limits.MAX_RENDER_S:
            raise SinewrightError("the timbre starts outside its recording")


@dataclass(frozen=True, eq=False, kw_only=True)
class Timbre:
    """An immutable sound of F frames and K partials. Column k - 1 holds partial k.

    Edit it with `dataclasses.replace` or `with_coefficients`; unchanged arrays are shared.
    """

    a: Floats  # (F, K)
    b: Floats  # (F, K)
    times_s: Floats = field(default_factory=_unset)  # (F,) rising from 0; default one frame
    ratios: Floats = field(default_factory=_unset)  # (K,) default 1, 2, 3...; harmonics come first
    a0: Floats = field(default_factory=_unset)  # (F,) shown and exported, never played
    pitch: Floats = field(default_factory=_unset)  # (F,) frequency factor; default 1
    noise: Floats | None = None  # (F, NOISE_BANDS) RMS of the noise in each band
    outline: Floats | None = None  # (2, N) x in periods and y: the points a lone frame came from
    holds: bool = True  # after the last frame: stay on it, or else die away
    loop_s: tuple[float, float] | None = None  # the stretch that a held note repeats
    root_hz: float | None = None  # the pitch it was recorded or struck at
    recording: Recording | None = None
    muted: frozenset[int] = frozenset()  # partial numbers, from 1
    soloed: frozenset[int] = frozenset()
    voicing: Voicing = field(default_factory=Voicing)
    partner: "Timbre | None" = None  # what `voicing.morph` and the modulation wheel move towards
    name: str = ""
    category: str = ""
    credit: str = ""

    def __post_init__(self) -> None:
        if checked_array(self.a, "a").ndim != 2:
            raise SinewrightError("coefficients must be a table of frames by partials")
        frames, partials = np.shape(self.a)
        check_size(frames, partials)
        cells = checked_cells(self.a, self.b)
        if cells is None:
            self._store("a", (frames, partials))
            self._store("b", (frames, partials))
        vars(self)["cells"] = cells or WholeCells(self.a, self.b)
        self._check(vars(self), frames, partials)

    @property
    def cells(self) -> Cells:
        """Gives some frames or partials without `a` and `b`, which an edit leaves to be joined."""
        cells: Cells = vars(self)["cells"]
        return cells

    @property
    def frames(self) -> int:
        return len(self.times_s)

    @property
    def partials(self) -> int:
        return len(self.ratios)

    @property
    def duration_s(self) -> float:
        return float(self.times_s[-1])

    @property
    def coefficients(self) -> Complexes:
        """(F, K) a - ib: its modulus is the amplitude, its angle the phase of a cosine."""
        joined = np.empty(self.a.shape, dtype=complex)
        joined.real, joined.imag = self.a, -self.b
        return joined

    @cached_property
    def is_harmonic(self) -> bool:
        return bool(np.abs(self.ratios - np.arange(1, self.partials + 1)).max() <= 1e-9)

    def with_coefficients(self, coefficients: Complexes, **changes: object) -> "Timbre":
        """A copy with new a - ib. The outline no longer describes them, so it is dropped."""
        changes = {"a": coefficients.real, "b": -coefficients.imag, "outline": None, **changes}
        return replace(self, **changes)  # type: ignore[arg-type]

    def with_columns(self, columns: Integers, values: Complexes, **changes: object) -> "Timbre":
        """A copy with (F, N) new a - ib for some partials, which shares all the others."""
        partials = len(changes.get("ratios", self.ratios))  # type: ignore[arg-type]
        check_size(self.frames, partials)
        if not np.abs(values).max(initial=0) <= LARGEST_VALUE:
            _check_values("a", values.real)
            _check_values("b", values.imag)
        cells = PatchedCells(self.cells, columns, values, partials)
        is_small = 2 * len(cells.changed) < partials
        outline = None if len(columns) else self.outline
        return self.revised(cells=cells if is_small else cells.whole, outline=outline, **changes)

    def revised(self, **changes: object) -> "Timbre":
        """Like `replace` for anything but the coefficients, which it does not touch."""
        made = object.__new__(Timbre)
        vars(made).update({name: vars(self)[name] for name in _SHARED} | changes)
        fresh = [name for name, value in changes.items() if value is not vars(self)[name]]
        if "ratios" not in fresh:
            vars(made)["is_harmonic"] = self.is_harmonic
        if not set(fresh) <= _UNCHECKED:
            made._check(fresh, self.frames, made.cells.partials)
        return made

    def as_frame(self, a: Floats, b: Floats, a0: Floats, noise: Floats | None) -> "Timbre":
        """One steady frame, of values from between this timbre's own, which need no check."""
        rows = {"a": a, "b": b, "a0": a0, "noise": noise, "times_s": 0.0, "pitch": 1.0}
        tables = {name: np.array([row]) for name, row in rows.items() if row is not None}
        for table in tables.values():
            table.flags.writeable = False
        made = self.revised(cells=WholeCells(tables["a"], tables["b"]))
        vars(made).update(tables, holds=True, loop_s=None, recording=None, outline=None)
        return made

    def voiced(self, **settings: Any) -> "Timbre":
        """A copy with some `Voicing` settings changed."""
        return self.revised(voicing=replace(self.voicing, **settings))

    def _check(self, names: Container[str], frames: int, partials: int) -> None:
        defaults = {
            "times_s": (frames, np.zeros(1)),
            "ratios": (partials, np.arange(1.0, partials + 1)),
            "a0": (frames, np.zeros(frames)),
            "pitch": (frames, np.ones(frames)),
        }
        for name, (count, default) in defaults.items():
            if name in names:
                self._store(name, (count,), default)
        if "noise" in names and self.noise is not None:
            self._store("noise", (frames, NOISE_BANDS))
            if self.noise.min() < 0:
                raise SinewrightError("noise levels cannot be negative")
        if "outline" in names and self.outline is not None:
            self._store("outline", (2, max(2, checked_array(self.outline, "outline").size // 2)))
        self._check_ranges()

    def _store(self, name: str, shape: tuple[int, ...], default: ArrayLike | None = None) -> None:
        array = checked_array(getattr(self, name), name)
        if default is not None and array.size == 0:
            array = np.asarray(default)
        if array.shape != shape:
            raise SinewrightError(f"{name} has the shape {array.shape}, not {shape}")
        _check_values(name, array)
        if array.flags.writeable or not array.flags.owndata:
            array = np.array(array, order="C")
            array.flags.writeable = False
        object.__setattr__(self, name, array)

    def _check_ranges(self) -> None:
        if self.times_s[0] != 0 or (np.diff(self.times_s) <= 0).any():
            raise SinewrightError("frame times must rise from 0")
        if self.duration_s > limits.MAX_RENDER_S:
            raise SinewrightError(f"the frames last longer than {limits.MAX_RENDER_S:g} s")
        if self.ratios.min() <= 0 or self.pitch.min() <= 0:
            raise SinewrightError("frequency ratios and the pitch curve must be above 0")
        if self.loop_s is not None and len(self.loop_s) != 2:
            raise SinewrightError("a loop is a start and an end in seconds")
        if self.loop_s is not None and not 0 <= self.loop_s[0] < self.loop_s[1] <= self.duration_s:
            raise SinewrightError("the loop must lie within the frames")
        if self.root_hz is not None and not 0 < self.root_hz < LARGEST_VALUE:
            raise SinewrightError("the root frequency must be above 0")
        if self.partner is not None and self.partner.partner is not None:
            raise SinewrightError("a morph partner cannot have a partner of its own")


class _Joined:
    """`a` or `b` of a revised timbre. One that was given its arrays holds them itself."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, timbre: Timbre | None, _kind: type) -> object:
        return self if timbre is None else getattr(timbre.cells.whole, self._name)


for _name in "ab":
    setattr(Timbre, _name, _Joined(_name))
_SHARED = {each.name for each in fields(Timbre)} - {"a", "b"} | {"cells"}
_UNCHECKED = {"cells", "voicing"}  # they check themselves


def _check_values(name: str, array: Floats) -> None:
    if array.size and not -LARGEST_VALUE <= array.min() <= array.max() <= LARGEST_VALUE:
        raise SinewrightError(f"{name} holds a value that is too large or not a number")


def check_size(frames: int, partials: int) -> None:
    """Refuse a table past the limits, before anything of that size is allocated."""
    if not 1 <= partials <= limits.MAX_PARTIALS:
        raise SinewrightError(
            f"a timbre has 1 to {limits.MAX_PARTIALS:,} partials, not {partials:,}"
        )
    if not 1 <= frames <= limits.MAX_FRAMES:
        raise SinewrightError(f"a timbre has 1 to {limits.MAX_FRAMES:,} frames, not {frames:,}")
    if frames * partials > limits.MAX_COEFFICIENTS:
        raise SinewrightError(
            f"{frames:,} frames of {partials:,} partials are more than the limit of "
            f"{limits.MAX_COEFFICIENTS:,} coefficients"
        )
