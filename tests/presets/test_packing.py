import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from presets.timbre_file.packing import pack, unpack

VALUES = (
    st.floats(-1e15, 1e15)
    | st.sampled_from([0.0, -0.0, 5e-324, 2.0**30 - 1, 1 - 2.0**30, 2.0**30, 1.0])
    | st.integers(-99, 99).map(lambda count: count / 64)
)


def rounded_table():
    return np.random.default_rng(1).integers(-8, 8, (200, 10)) / 1024


@given(arrays(float, st.tuples(st.integers(16, 40), st.integers(1, 3)), elements=VALUES))
def test_every_bit_comes_back(table):
    table = np.hstack([table, np.zeros((len(table), 4))])
    assert unpack(pack(table), table.shape).tobytes() == table.tobytes()


def test_the_largest_steps_come_back():
    for size in (2.0**30 - 1, 2.0**31 - 1):
        table = np.outer(np.repeat([size, -size], 8), [1, 0, 0, 0])
        assert np.array_equal(unpack(pack(table), table.shape), table)


def test_a_zero_keeps_its_sign():
    table = -rounded_table()
    assert unpack(pack(table), table.shape).tobytes() == table.tobytes()


def test_an_edited_column_costs_only_itself():
    table = rounded_table()
    assert len(pack(table)) < table.size * 6 / 8  # 4 bits of each are chance
    edited = table * np.r_[np.pi, np.ones(9)]
    assert len(pack(edited)) < len(pack(table)) + 8 * len(table)


@pytest.mark.parametrize("shape", [(200, 9), (400, 10), (16, 1), (1, 2000)])
def test_another_shape_is_refused(shape):
    with pytest.raises((ValueError, zlib.error)):
        unpack(pack(rounded_table()), shape)
