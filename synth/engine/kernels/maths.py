"""Functions of eight numbers at once, where the system's library would take one."""

import math

import numpy as np

from synth.engine.layout import Lanes, Row
from synth.engine.native.compiler import inlined, kernel
from synth.engine.native.lanes import (
    absolute,
    exponent,
    greater,
    lesser,
    mantissa,
    power_of_two,
    rint,
    where_negative,
)

_LN2 = math.log(2)
# Fits, in cycles, of the sine and cosine of half the angle, where few terms suffice.
SINE_SERIES = 3.1415925, -5.167704, 2.5499995, -0.5978982, 0.07698448
COSINE_SERIES = 0.99999994, -4.934792, 4.058399, -1.331809, 0.21956617


@inlined
def cosine_and_sine(cycles: Lanes) -> tuple[Lanes, Lanes]:
    """For -0.5 to 0.5 cycles, within 4e-7."""
    return cosine_and_sine_by(COSINE_SERIES, SINE_SERIES, cycles)


@inlined
def cosine_and_sine_by(cosines: Row, sines: Row, cycles: Lanes) -> tuple[Lanes, Lanes]:
    square = cycles * cycles
    cosine, sine = _quartic(cosines, square), cycles * _quartic(sines, square)
    return cosine * cosine - sine * sine, (sine + sine) * cosine


@inlined
def sine_of(turns: float) -> float:
    """Of one number, within 4e-7: enough for an LFO, and far quicker than the system's."""
    return float(cosine_and_sine(turns - np.rint(turns))[1])


@inlined
def _quartic(terms: Row, x: Lanes) -> Lanes:
    return terms[0] + x * (terms[1] + x * (terms[2] + x * (terms[3] + x * terms[4])))


@inlined
def log2(x: Lanes) -> Lanes:
    """Of positive numbers, within 1e-6."""
    centred = mantissa(x) * math.sqrt(0.5)
    z = (centred - 1.0) / (centred + 1.0)
    q = z * z
    series = 2 / _LN2 + q * (2 / 3 / _LN2 + q * (2 / 5 / _LN2 + q * (2 / 7 / _LN2)))
    return exponent(x) + 0.5 + z * series


@inlined
def exp2(x: Lanes) -> Lanes:
    """Within 2e-7, and exactly 1 at 0. The exponent is held within ±100."""
    x = lesser(greater(x, -100.0), 100.0)
    whole = rint(x)
    y = (x - whole) * _LN2
    series = 1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720)))
    return power_of_two(whole) * (1.0 + y * (1.0 + y * (0.5 + y * series)))


@inlined
def angle_cycles(real: Lanes, imaginary: Lanes) -> Lanes:
    """The angle of a complex number, within 3e-4 of a cycle."""
    x, y = absolute(real), absolute(imaginary)
    slope = lesser(x, y) / greater(greater(x, y), 1e-30)
    angle = slope * (1 / 8 + (1.0 - slope) * (0.03895 + 0.01055 * slope))
    angle = where_negative(x - y, 0.25 - angle, angle)
    angle = where_negative(real, 0.5 - angle, angle)
    return where_negative(imaginary, 0.0 - angle, angle)


@kernel
def towards(value: float, target: float, follow: float) -> float:
    """A step of a smooth approach that ends on the target instead of in denormals."""
    return target if abs(target - value) < 1e-7 else value + (target - value) * follow


@kernel
def within(value: float, low: float, high: float) -> float:
    """`low` for what is not a number."""
    return (value if value < high else high) if value > low else low


@kernel
def scrambled(number: int) -> float:
    """From -1 to 1, unrelated to its neighbours' and always the same."""
    bits = np.uint64(number) + np.uint64(1)
    for _ in range(3):
        bits *= np.uint64(0x9E3779B97F4A7C15)
        bits ^= bits >> np.uint64(29)
    return float(bits >> np.uint64(11)) / 2.0**52 - 1
