"""Results against NumPy's, bit for bit."""

import doctest
import itertools
import math
import os
import re

import inplace_layout as il
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from manual import ROOT, run_python_examples
from numpy.lib.array_utils import byte_bounds

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
DTYPES = st.one_of(
    arrays.scalar_dtypes(),
    arrays.byte_string_dtypes(),
    arrays.unicode_string_dtypes(),
    arrays.array_dtypes(allow_subarrays=True),
    st.sampled_from(["g", "G", "V3", "V100"]).map(np.dtype),
)
SHAPES = st.one_of(
    arrays.array_shapes(min_dims=0, max_dims=4, min_side=0, max_side=4),
    arrays.array_shapes(min_dims=2, max_dims=2, max_side=200),
    arrays.array_shapes(min_dims=3, max_dims=4, min_side=2, max_side=14),
    arrays.array_shapes(min_dims=5, max_dims=10, max_side=3),
)
ORDERS = st.sampled_from("CF")


def noise(shape, dtype):
    """Random bytes, which start at an odd address."""
    dtype = np.dtype(dtype)
    data = np.random.default_rng(0).bytes(math.prod(shape) * dtype.itemsize + 1)
    return np.ndarray(shape, dtype, bytearray(data), offset=1)


def bits(a):
    return a.shape, a.dtype, a.view(f"V{a.itemsize}").tobytes()


def orders_of(rank):
    return st.permutations(range(rank))


def axes_for(a):
    signed = orders_of(a.ndim).map(lambda axes: [k - a.ndim * (k % 2) for k in axes])
    return st.none() | orders_of(a.ndim) | signed


@st.composite
def views(draw, shape, dtype, steps):
    """An array with its axes stored in any order, each with one of these steps."""
    order = draw(orders_of(len(shape)))
    taken = [draw(st.sampled_from(steps if len(shape) < 5 else steps[:2])) for _ in shape]
    base = noise([shape[k] * abs(step) for k, step in zip(order, taken, strict=True)], dtype)
    return base[(*(slice(None, None, step) for step in taken), ...)].transpose(np.argsort(order))


@st.composite
def dense(draw):
    return draw(views(draw(SHAPES), draw(DTYPES), draw(st.sampled_from([(1,), (1, -1)]))))


@st.composite
def strided(draw):
    shape = draw(SHAPES)
    stored = [1 if draw(st.integers(0, 5)) == 5 else extent for extent in shape]
    return np.broadcast_to(draw(views(stored, draw(DTYPES), (1, -1, 2, -3))), shape)


def assert_in_the_memory_of(result, a):
    assert result.flags.writeable
    assert a.size == 0 or byte_bounds(a) == byte_bounds(result)


@seeded
@given(dense(), st.data())
def test_transpose_inplace(a, data):
    axes = data.draw(axes_for(a))
    expected = bits(np.transpose(a, axes))
    result = il.transpose_inplace(a, axes)
    assert bits(result) == expected and result.flags.c_contiguous
    assert_in_the_memory_of(result, a)


@seeded
@given(dense(), ORDERS)
def test_convert_inplace(a, order):
    expected = bits(a)
    result = il.convert_inplace(a, order)
    assert bits(result) == expected and result.flags[order]
    assert_in_the_memory_of(result, a)


@seeded
@given(strided(), ORDERS, st.data())
def test_copies(a, order, data):
    axes = data.draw(axes_for(a))
    before = bits(a)
    transposed, converted = il.transpose_copy(a, axes), il.convert_copy(a, order)
    assert bits(transposed) == bits(np.transpose(a, axes)) and transposed.flags.c_contiguous
    assert bits(converted) == before == bits(a) and converted.flags[order]
    assert not np.may_share_memory(a, transposed) and not np.may_share_memory(a, converted)


@seeded
@given(strided(), st.data())
def test_out_may_have_any_strides_and_keeps_its_gaps(a, data):
    out = data.draw(views(a.T.shape, a.dtype, (1, -1, 2)))
    memory = np.frombuffer(out.base.base, np.uint8)
    before = memory.copy()
    raw = f"V{a.itemsize}"
    out.view(raw)[...] = a.T.view(raw)
    expected = memory.copy()
    memory[:] = before
    assert il.transpose_copy(a, out=out) is out
    assert np.array_equal(memory, expected)


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4", "u8"])
@pytest.mark.parametrize("shape", [(2311, 1777), (157, 211, 131)])
def test_arrays_larger_than_the_workspace(shape, dtype):
    a = noise(shape, dtype).copy()
    expected = np.asfortranarray(a)
    assert np.array_equal(il.convert_copy(a, "F"), expected)
    a = il.convert_inplace(a, "F")
    assert np.array_equal(a, expected)
    assert np.array_equal(il.transpose_inplace(a[::-1, ::-1]), expected[::-1, ::-1].T)


@pytest.mark.parametrize("dtype", ["u8", "c16"])
def test_wide_elements_at_every_edge_of_a_block(dtype):
    for shape in itertools.product([3, 4, 7, 8, 9, 17], [1, 2], [4, 5, 8, 15, 16]):
        for axes in [(2, 1, 0), (1, 2, 0), (2, 0, 1)]:
            a = noise(shape, dtype)[::-1]
            expected = bits(a.transpose(axes))
            assert bits(il.transpose_copy(a, axes)) == expected, (shape, axes)
            assert bits(il.transpose_inplace(a, axes)) == expected, (shape, axes)


def test_the_highest_rank():
    a = noise((2,) * 12 + (1,) * 20, "i2")
    expected = bits(a.T)
    assert bits(il.transpose_copy(a)) == expected == bits(il.transpose_inplace(a))


@pytest.mark.parametrize("dtype", [[], "S0", "U0", "V0"])
def test_elements_of_no_bytes(dtype):
    a, out = np.ndarray((2, 3), dtype), np.ndarray((3, 2), dtype)
    for result in (il.transpose_copy(a), il.transpose_inplace(a), il.transpose_copy(a, out=out)):
        assert (result.shape, result.dtype) == ((3, 2), a.dtype)


@pytest.mark.parametrize(
    "scalar",
    [np.datetime64("2020-02-03"), np.timedelta64(5, "ms"), np.bytes_(b"ab"), np.str_("ab"),
     np.float16(3), np.longdouble(3), np.ones(1, "i2,M8[s]")[0], np.void(b"abc")],
)
def test_a_scalar_keeps_its_type(scalar):
    result = il.transpose_copy(scalar)
    assert (result.shape, result.dtype) == ((), scalar.dtype) and result == scalar


PADDED = np.dtype([("p", "u1"), ("q", "i4")], align=True)
RECORDS = [
    np.dtype([("a", "f8"), ("b", "i4"), ("c", "f4")]),
    np.dtype([("b", "S3"), ("a", "u2"), ("c", "i4", 2), ("d", "u1")]),
    np.dtype([("c", PADDED, (2, 2)), ("b", "f8"), ("a", PADDED)]),
]


@pytest.mark.parametrize("dtype", RECORDS)
@pytest.mark.parametrize("shape", [(3, 4, 2), (61, 50, 43)])
@pytest.mark.parametrize("step", [1, -1])
def test_bytes_of_no_field_are_not_written(dtype, shape, step):
    """NumPy's own assignment goes field by field."""
    names = sorted("ac", key=dtype.names.index)
    x, y, expected = noise(shape, dtype), noise(shape, dtype), noise(shape, dtype)
    source = noise(shape, dtype)[names][::step]
    expected.reshape(shape[::-1])[names] = source.T
    il.transpose_copy(source, out=y.reshape(shape[::-1])[names])
    assert bits(y) == bits(expected)
    assert il.transpose_inplace(x[names][::step]).shape == shape[::-1]
    assert bits(x) == bits(expected)


def test_fields_left_out_of_an_owner_stay_but_its_padding_may_move():
    x = np.zeros((2, 3), np.dtype("u1,i4,i2", align=True))
    x["f0"] = x["f1"] = x["f2"] = np.arange(6).reshape(2, 3)
    assert il.transpose_inplace(x[["f0", "f2"]])["f2"].tolist() == [[0, 3], [1, 4], [2, 5]]
    assert x["f1"].ravel().tolist() == [0, 1, 2, 3, 4, 5]
    assert il.transpose_inplace(x)["f1"].tolist() == [[0, 3], [1, 4], [2, 5]]


def test_the_version():
    assert il.__version__ == os.environ["LAYOUT_VERSION"]


def test_the_reference_has_every_public_name():
    header = (ROOT / "bindings/c/include/layout/layout.h").read_text()
    module = (ROOT / "bindings/fortran/templates/layout.f90.in").read_text()
    in_c = set(re.findall(r"\b(?:layout|LAYOUT)_\w+", header)) - {"LAYOUT_LAYOUT_H"}
    in_fortran = set(re.findall(r"\w+", " ".join(re.findall("public ::(.*)", module))))
    assert "layout_zomatcopy" in in_c & in_fortran
    words = set(re.findall(r"\w+", (ROOT / "docs/reference/bindings.md").read_text()))
    assert not {*in_c, *in_fortran, *il.__all__} - words


def test_the_manual():
    run_python_examples()
    assert doctest.testmod(il) == (0, 4)
