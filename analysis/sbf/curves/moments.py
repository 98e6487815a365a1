"""The integral of a curve in about N + M steps.

The span is cut into equal cells, short enough for exp(-iux) to be a Taylor series about the
middle of each. The curve's moments in a cell are exact, and the sum of one moment over all
cells is a Fourier series, which a non-uniform FFT evaluates at any frequencies.
"""

import math
from collections.abc import Iterator

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.progress import Progress
from analysis.sbf.curves.pieces import Pieces

# The phase that the highest frequency turns through in half a cell. More needs fewer cells but
# more terms, and those cancel: at π the largest is 5 times their sum.
_HALF_CELL_RAD = math.pi
_ACCURACY = 1e-12
_ROUNDING_PER_CELL = 1e-15  # finufft refuses an accuracy that rounded phases cannot give
_NODES_PER_CELL = 16  # at most, on average: short cells are cheap and save terms
_BLOCK = 32_768  # nodes or cells worked on at once, to stay in cache and in little memory


def cells_needed(span: float, u: Floats) -> Floats:
    """How many cells it takes to reach each angular frequency."""
    return np.abs(u) * span / (2 * _HALF_CELL_RAD)


def moment_sum(pieces: Pieces, u: Floats, progress: Progress) -> Complexes:
    """(M,) ∫ curve(x) exp(-iux) dx, for nodes that start at x = 0."""
    import finufft

    x = pieces.x
    wanted = max(cells_needed(x[-1], u).max(), len(x) / _NODES_PER_CELL)
    blocks = math.ceil(max(wanted, len(x)) / max(_BLOCK, len(u)))
    cells = math.ceil(wanted / blocks)  # in each block
    width = x[-1] / (blocks * cells)
    half_angle = u * width / 2
    terms = _terms_needed(float(np.abs(half_angle).max()))

    accuracy = _ACCURACY + _ROUNDING_PER_CELL * cells
    plan = finufft.Plan(2, (cells,), eps=accuracy, isign=-1, nthreads=1, upsampfac=2.0)
    plan.setpts(np.fmod(np.append(u, -u) * width, 2 * np.pi))
    total = np.zeros(len(u), dtype=complex)
    for block in range(blocks):
        progress(block / blocks)
        edges = np.arange(block * cells, (block + 1) * cells + 1) * width
        if block == blocks - 1:
            edges[-1] = x[-1]
        # finufft counts its terms from the middle one.
        factor = np.exp(-1j * u * (edges[cells // 2] + width / 2))
        moments = _cell_moments(pieces, edges, width, terms)
        for order in range(0, terms, 2):
            # Two real series share one transform, and its values at ±u tell them apart.
            ahead, behind = plan.execute(next(moments) + 1j * next(moments)).reshape(2, -1)
            even, odd = (ahead + behind.conj()) / 2, (ahead - behind.conj()) / 2j
            total += factor * (even - 1j * odd * half_angle / (order + 1))
            factor *= -(half_angle**2) / ((order + 1) * (order + 2))
    return total


def _terms_needed(angle: float) -> int:
    terms = 2
    while angle**terms / math.factorial(terms + 1) > _ACCURACY:
        terms += 2
    return terms


def _cell_moments(pieces: Pieces, edges: Floats, width: float, terms: int) -> Iterator[Floats]:
    """∫ curve · s^p dx in each cell for p = 0, 1, ..., where s runs from -1 to 1 across it."""
    x = pieces.x
    after = np.searchsorted(x, edges, side="right")
    places = after - after[0]
    knots = np.insert(x[after[0] : after[-1]], places, edges)
    index = np.insert(np.arange(after[0], after[-1]), places, after - 1)[:-1].clip(max=len(x) - 2)
    controls = pieces.controls.take(index, axis=1)
    at_edges = places + np.arange(len(edges))
    cut = np.append(at_edges[:-1], at_edges[1:] - 1)
    controls[:, cut] = pieces.cut(index[cut], knots[cut], knots[cut + 1])
    controls *= np.diff(knots)
    owners = np.repeat(np.arange(len(edges) - 1), np.diff(at_edges))
    middles = edges[owners] + width / 2
    a, b = (knots[:-1] - middles) * (2 / width), (knots[1:] - middles) * (2 / width)

    # The moments of control j are sums of all products of degree + 1 - j copies of a and j + 1 of
    # b. Built up like this, they hold no difference of powers, which would cancel on a short piece.
    of_b, sums, term = np.ones(controls.shape), np.zeros(controls.shape), np.empty(len(a))
    for order in range(terms):
        for j, control in enumerate(controls):
            if order:
                of_b[j] *= b
                sums[j] *= a
            if order and j:
                of_b[j] += of_b[j - 1]
            sums[j] += np.multiply(control, of_b[j], out=term)
            if j:
                sums[j] += sums[j - 1]
        products = math.comb(order + len(controls), order) * len(controls)
        yield np.bincount(owners, sums[-1]) / products
