"""Which arrays are taken and which refused, and who owns the memory."""

import array
import ctypes
import gc
import weakref

import inplace_layout as il
import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided

IN_PLACE = [il.transpose_inplace, lambda a: il.convert_inplace(a, "F")]


def matrix(dtype="f8"):
    return np.arange(24).astype(dtype).reshape(4, 6)


def read_only(a):
    a.flags.writeable = False
    return a


class Tensor:
    """Another library's tensor, which offers nothing but DLPack."""

    def __init__(self, a, device=1):
        self.a, self.device = a, device

    def __dlpack__(self, **options):
        return self.a.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.device, 0


class OldTensor(Tensor):
    def __dlpack__(self, stream=None):
        return self.a.__dlpack__()


class Foreign(Tensor):
    """One whose type has this code of DLPack: 4 is bfloat, and 7 to 14 are floats of 8 bits."""

    def __init__(self, a, code):
        super().__init__(a)
        self.code = code

    def __dlpack__(self):
        capsule = self.a.__dlpack__()
        pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        ctypes.c_uint8.from_address(pointer(capsule, b"dltensor") + 20).value = self.code
        return capsule


class Lazy(Tensor):
    """As in PyTorch, a negation or conjugation is only noted, and the memory keeps its bits."""

    def __init__(self, a, neg=False, conj=False):
        super().__init__(a)
        self.is_neg, self.is_conj = lambda: neg, lambda: conj
        self.resolve_neg = lambda: Lazy(-a, False, conj)
        self.resolve_conj = lambda: Lazy(a.conj(), neg, False)


@pytest.mark.parametrize("call", IN_PLACE)
@pytest.mark.parametrize(
    "make, error, words",
    [
        (read_only, ValueError, "read-only"),
        (lambda a: Tensor(read_only(a)), ValueError, "read-only"),
        (lambda a: OldTensor(read_only(a)), ValueError, "does not share"),
        (lambda a: a.tobytes(), ValueError, "read-only"),
        (lambda a: a[:, :5], ValueError, "gaps"),
        (lambda a: a[::2], ValueError, "gaps"),
        (lambda a: a[:, 0], ValueError, "gaps"),
        (lambda a: Tensor(a[:, ::2]), ValueError, "gaps"),
        (lambda a: as_strided(a, (4, 6), (0, 8)), ValueError, "repeated"),
        (lambda a: as_strided(a, (2, 2, 2), (8, 8, 40)), ValueError, "repeated"),
        (lambda a: Tensor(a, device=2), ValueError, "host memory"),
        (lambda a: a.astype(object), TypeError, "dtype object"),
        (lambda a: a.astype([("x", "f8"), ("y", "O")]), TypeError, "dtype"),
        (lambda a: a.astype("T"), TypeError, "StringDType"),
        (lambda a: np.ma.masked_less(a, 3, copy=False)[:, :5], ValueError, "gaps"),
        (lambda a: Lazy(a, neg=True), ValueError, r"a.resolve_neg\(\)"),
        (lambda a: Lazy(a, conj=True), ValueError, r"a.resolve_conj\(\)"),
        (lambda a: np.datetime64(1, "s"), ValueError, "read-only"),
        (lambda a: a.tolist(), TypeError, "a is a list"),
    ],
)
def test_refusals_change_nothing(call, make, error, words):
    a = matrix()
    with pytest.raises(error, match=words):
        call(make(a))
    assert np.array_equal(a, matrix())


@pytest.mark.parametrize("axes", [(0, 0), (0, 2), (-3, 0), (0,), (0, 1, 2), (0.0, 1.0), "01"])
def test_bad_axes(axes):
    a = matrix()
    with pytest.raises((ValueError, TypeError)):
        il.transpose_inplace(a, axes)
    assert np.array_equal(a, matrix())


@pytest.mark.parametrize("call", [il.convert_inplace, il.convert_copy])
@pytest.mark.parametrize("order", ["K", "", None])
def test_bad_order(call, order):
    with pytest.raises(ValueError, match="Pass 'C' or 'F'"):
        call(matrix(), order)


@pytest.mark.parametrize(
    "make, error, words",
    [
        (lambda a: np.empty((4, 6)), ValueError, r"shape \(6, 4\)"),
        (lambda a: np.empty((6, 4), "i8"), TypeError, "dtype float64"),
        (lambda a: read_only(np.empty((6, 4))), ValueError, "out is read-only"),
        (lambda a: a.reshape(6, 4), ValueError, "source and the destination overlap"),
        (lambda a: as_strided(np.empty(9), (6, 4), (8, 8)), ValueError, "elements that overlap"),
        (lambda a: Lazy(np.empty((6, 4)), neg=True), ValueError, "out is a lazy view"),
        (lambda a: [], TypeError, "out is a list"),
    ],
)
def test_bad_out(make, error, words):
    a = matrix()
    with pytest.raises(error, match=words):
        il.transpose_copy(a, out=make(a))
    assert np.array_equal(a, matrix())


def test_out_must_not_contradict_the_order():
    with pytest.raises(ValueError, match="not in order 'F'"):
        il.convert_copy(matrix(), "F", np.empty((4, 6)))
    for out in (np.empty((4, 6), order="F"), np.empty((8, 6), order="F")[::2]):
        assert il.convert_copy(matrix(), "F", out) is out and np.array_equal(out, matrix())


def test_copies_take_lists_but_no_objects():
    assert il.transpose_copy([[1, 2, 3], [4, 5, 6]]).tolist() == [[1, 4], [2, 5], [3, 6]]
    with pytest.raises(TypeError, match="dtype object"):
        il.transpose_copy([[None]])


@pytest.mark.parametrize("wrap", [lambda a: a, Tensor, OldTensor, memoryview])
@pytest.mark.parametrize("dtype", ["?", "i1", "u2", "f2", "f4", "i8", "c16"])
def test_the_result_shares_the_memory_and_keeps_it_alive(wrap, dtype):
    a = matrix(dtype).copy(order="F")
    owner = weakref.ref(a)
    assert np.array_equal(il.transpose_copy(wrap(a[::-1, ::2])), a[::-1, ::2].T)
    result = il.convert_inplace(wrap(a), "C")
    assert np.shares_memory(result, a) and result.dtype == dtype
    del a
    gc.collect()
    assert owner() is not None and np.array_equal(result, matrix(dtype))
    del result
    gc.collect()
    assert owner() is None


def test_a_read_only_tensor_may_be_copied_into_a_tensor():
    out = np.empty((6, 4))
    il.transpose_copy(Tensor(read_only(matrix())), out=Tensor(out))
    assert np.array_equal(out, matrix().T)


def test_a_type_that_numpy_lacks_moves_as_bytes():
    result = il.transpose_inplace(Foreign(matrix("u2"), 4))
    assert result.dtype == "V2" and np.array_equal(result.view("u2"), matrix("u2").T)


def test_such_types_are_not_copied_into_each_other():
    out = np.zeros((6, 4), "u1")
    with pytest.raises(TypeError, match="Give out the dtype of a"):
        il.transpose_copy(Foreign(matrix("u1"), 10), out=Foreign(out, 12))
    assert not out.any()
    il.transpose_copy(Foreign(matrix("u1"), 10), out=Foreign(out, 10))
    assert np.array_equal(out, matrix("u1").T)


def test_a_lazy_tensor_is_copied_by_its_values():
    a = matrix() * (1 + 2j)
    assert np.array_equal(il.transpose_copy(Lazy(a, neg=True, conj=True)), -a.conj().T)
    assert np.array_equal(il.transpose_inplace(Lazy(a.copy())), a.T)


def test_a_buffer_changes_in_place():
    data = array.array("i", range(6))
    il.transpose_inplace(memoryview(data).cast("B").cast("i", (2, 3)))
    assert data.tolist() == [0, 3, 1, 4, 2, 5]


def test_a_memmap_changes_its_file(tmp_path):
    path = tmp_path / "matrix"
    path.write_bytes(b"head" + matrix().tobytes())
    with pytest.raises(ValueError, match="read-only"):
        il.transpose_inplace(np.memmap(path, "f8", "r", 4, (4, 6)))
    il.transpose_inplace(np.memmap(path, "f8", "r+", 4, (4, 6))).flush()
    assert path.read_bytes() == b"head" + matrix().T.tobytes()
