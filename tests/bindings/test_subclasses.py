"""A subclass of ndarray keeps its meaning, or is refused."""

import inplace_layout as il
import numpy as np
import pytest

# Each gives the transpose of a matrix, in this order.
CALLS = [
    (il.transpose_inplace, "C"),
    (il.transpose_copy, "C"),
    (lambda a: il.convert_inplace(a.T.copy("C"), "F"), "F"),
    (lambda a: il.convert_copy(a.T.copy("C"), "F"), "F"),
]


def matrix():
    return np.arange(24.0).reshape(4, 6)


class Length(np.ndarray):
    """As astropy's Quantity: an attribute gives the unit, and an assignment converts to it."""

    def __array_finalize__(self, source):
        self.metres = getattr(source, "metres", 1)

    def __setitem__(self, index, value):
        self.view(np.ndarray)[index] = np.asarray(value) * value.metres / self.metres


class DispatchedLength(np.ndarray):
    """The same, where only NumPy's functions convert."""

    __array_finalize__ = Length.__array_finalize__

    def __array_function__(self, function, types, arguments, options):
        assert function is np.copyto
        Length.__setitem__(arguments[0], ..., arguments[1])


class Flagged(np.ndarray):
    """As astropy's Masked: a second array beside the values, which its own methods look after."""

    def __array_finalize__(self, source):
        self.flagged = getattr(source, "flagged", None)

    def transpose(self, axes=None):
        result = super().transpose(axes)
        result.flagged = self.flagged.transpose(axes)
        return result

    def copy(self, order="C"):
        result = super().copy(order)
        result.flagged = self.flagged.copy(order)
        return result


def length(values, metres, kind=Length):
    result = values.view(kind)
    result.metres = metres
    return result


@pytest.mark.parametrize("call, order", CALLS)
@pytest.mark.parametrize("mask", [np.ma.nomask, matrix() % 5 == 1])
@pytest.mark.parametrize("dtype", ["f4", "i2,f8"])
def test_the_mask_moves_with_the_data(call, order, mask, dtype):
    a = np.ma.array(matrix().astype(dtype), mask=mask, hard_mask=True)
    a.fill_value = -9 if dtype == "f4" else (-9, -8)
    expected = a.T.copy()
    result = call(a)
    assert result.tolist() == expected.tolist() and np.array_equal(result.data, expected.data)
    assert result.flags[order] and np.ma.getmask(result).flags[order]
    assert result.fill_value == expected.fill_value and result.hardmask


def test_a_shared_mask_is_left_alone():
    land = matrix() % 5 == 1
    u, v = np.ma.array(matrix(), mask=land), np.ma.array(-matrix(), mask=land)
    assert np.shares_memory(u.mask, v.mask)
    results = il.transpose_inplace(u), il.transpose_inplace(v)
    assert np.shares_memory(results[0].data, u.data)
    assert all(np.array_equal(result.mask, land.T) for result in results)
    results[0][0, 0] = np.ma.masked
    assert np.array_equal(land, matrix() % 5 == 1)


def test_masked_values_are_never_exposed_in_out():
    a = np.ma.masked_less(matrix(), 3)
    out = np.ma.masked_all((6, 4))
    assert il.transpose_copy(a, out=out) is out and out.tolist() == a.T.tolist()
    assert il.transpose_copy(matrix(), out=out).count() == 24
    plain = np.zeros((6, 4))
    with pytest.raises(TypeError, match="Make out a MaskedArray"):
        il.transpose_copy(a, out=plain)
    assert not plain.any()
    il.transpose_copy(np.ma.array(matrix(), mask=False), out=plain)
    assert np.array_equal(plain, matrix().T)


def test_a_variable_that_reads_as_a_masked_array():
    class Variable:
        def __array__(self, dtype=None, copy=None):
            return np.ma.masked_less(matrix(), 3)

    assert il.transpose_copy(Variable())[:4, 0].tolist() == [None, None, None, 3]


@pytest.mark.parametrize("call, order", CALLS)
def test_a_unit_is_kept(call, order):
    result = call(length(matrix(), 1000))
    assert type(result) is Length and result.metres == 1000 and result.flags[order]
    assert result.tolist() == matrix().T.tolist()


@pytest.mark.parametrize("kind", [Length, DispatchedLength])
def test_out_converts_to_its_own_unit(kind):
    a = length(1000 * matrix(), 1, kind)
    out = il.transpose_copy(a, out=length(np.zeros((6, 4)), 1000, kind))
    assert out.tolist() == matrix().T.tolist()
    with pytest.raises(TypeError, match=f"Make out a {kind.__name__}"):
        il.transpose_copy(a, out=np.zeros((6, 4)))


def test_a_class_with_a_second_array_copies_itself():
    a = matrix().view(Flagged)
    a.flagged = matrix() % 5 == 1
    result = il.transpose_copy(a)
    assert np.array_equal(result, matrix().T) and np.array_equal(result.flagged, a.flagged.T)
    assert not np.shares_memory(result.flagged, a.flagged)
    assert np.array_equal(il.transpose_inplace(a).flagged, result.flagged)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.matrix, np.recarray])
def test_a_class_with_no_rules_of_its_own_mixes_with_plain_arrays(kind):
    for call, _ in CALLS:
        result = call(matrix().view(kind))
        assert type(result) is kind and np.array_equal(result, matrix().T)
    assert np.array_equal(il.transpose_copy(matrix().view(kind), out=np.zeros((6, 4))), matrix().T)
