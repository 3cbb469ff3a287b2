// inplace_layout._engine: makes the results, and hands the arrays to the engine. The package checks
// what users pass, so this checks only what would otherwise corrupt memory.
//
// When the interpreter exits, it ends a daemon thread that asks for the GIL by unwinding its stack,
// and a C++ frame that guards against exceptions answers that with an abort. So every frame that
// calls Python is compiled without exceptions, and the engine is behind transfer.hpp.
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <layout/version.h>
#include <bindings/python/dlpack.hpp>
#include <bindings/python/transfer.hpp>

#include <numpy/arrayobject.h>

#include <algorithm>
#include <cstdlib>

namespace layout::detail::bindings {
namespace {

/// For less, taking the GIL back could take longer than the move.
constexpr npy_intp least_unlocked_bytes = 16 * 1024;

PyObject* as_object(PyArrayObject* array) {
  return reinterpret_cast<PyObject*>(array);
}

/// The first `arrays` of the arguments, which must number `wanted`. Null after an error.
PyArrayObject* const* leading_arrays(PyObject* const* arguments, Py_ssize_t given,
                                     Py_ssize_t wanted, int arrays) {
  const auto is_array = [](PyObject* argument) { return PyArray_Check(argument); };
  if (given == wanted && std::all_of(arguments, arguments + arrays, is_array)) {
    return reinterpret_cast<PyArrayObject* const*>(arguments);
  }
  PyErr_SetString(PyExc_TypeError, "the engine was given other arguments than it takes.");
  return nullptr;
}

bool succeeded(const Outcome& outcome) {
  if (outcome.fault == Fault::none) return true;
  PyErr_SetString(outcome.fault == Fault::refusal  ? PyExc_ValueError
                  : outcome.fault == Fault::memory ? PyExc_MemoryError
                                                   : PyExc_RuntimeError,
                  outcome.message);
  return false;
}

npy_intp bytes_of(PyArrayObject* array) {
  npy_intp bytes = PyArray_ITEMSIZE(array);
  for (int k = 0; k < PyArray_NDIM(array); ++k) bytes *= PyArray_DIM(array, k);
  return bytes;
}

/// The lowest address of an array that is not empty.
char* lowest_address(PyArrayObject* array) {
  char* lowest = PyArray_BYTES(array);
  for (int k = 0; k < PyArray_NDIM(array); ++k) {
    lowest += std::min<npy_intp>((PyArray_DIM(array, k) - 1) * PyArray_STRIDE(array, k), 0);
  }
  return lowest;
}

/// Whether the elements fill their span: each axis steps over all those that are faster.
bool is_dense(PyArrayObject* array, npy_intp bytes) {
  for (npy_intp filled = PyArray_ITEMSIZE(array); filled < bytes;) {
    int k = 0;
    while (PyArray_DIM(array, k) == 1 || std::abs(PyArray_STRIDE(array, k)) != filled) {
      if (++k == PyArray_NDIM(array)) return false;
    }
    filled *= PyArray_DIM(array, k);
  }
  return true;
}

/// An array without gaps that has the class, dtype and shape of `model`. It allocates its memory
/// if `data` is null.
PyArrayObject* array_like(PyArrayObject* model, bool fortran, void* data) {
  PyArray_Descr* dtype = PyArray_DESCR(model);
  Py_INCREF(dtype);
  const int flags = (fortran ? NPY_ARRAY_F_CONTIGUOUS : 0) |  //
                    (data != nullptr ? NPY_ARRAY_WRITEABLE : 0);
  return reinterpret_cast<PyArrayObject*>(
      PyArray_NewFromDescr(Py_TYPE(as_object(model)), dtype, PyArray_NDIM(model),
                           PyArray_DIMS(model), nullptr, data, flags, as_object(model)));
}

/// Calls `move(transfer, outcome)`, without the GIL if that pays. `fields` is None, or bytes that
/// hold an array of Field.
bool transferred(PyArrayObject* to, PyArrayObject* from, PyObject* fields,
                 void (*move)(const Transfer&, Outcome&) noexcept) {
  const int rank = PyArray_NDIM(from);
  const npy_intp* dimensions = PyArray_DIMS(from);
  if (PyArray_NDIM(to) != rank || PyArray_ITEMSIZE(to) != PyArray_ITEMSIZE(from) ||
      !std::equal(dimensions, dimensions + rank, PyArray_DIMS(to))) {
    PyErr_SetString(PyExc_ValueError, "the array's class reshapes it. Pass np.asarray of it.");
    return false;
  }
  // Copied, since another thread may assign to an array's shape once it has the GIL.
  std::ptrdiff_t shape[most_axes], to_strides[most_axes], from_strides[most_axes];
  for (int k = 0; k < rank; ++k) {
    shape[k] = dimensions[k];
    to_strides[k] = PyArray_STRIDE(to, k);
    from_strides[k] = PyArray_STRIDE(from, k);
  }
  Transfer transfer{rank,
                    shape,
                    PyArray_ITEMSIZE(from),
                    bytes_of(from),
                    static_cast<std::byte*>(PyArray_DATA(to)),
                    to_strides,
                    static_cast<std::byte*>(PyArray_DATA(from)),
                    from_strides,
                    nullptr,
                    0};
  if (fields != Py_None) {
    transfer.fields = reinterpret_cast<const Field*>(PyBytes_AsString(fields));
    if (transfer.fields == nullptr) return false;
    transfer.field_count = PyBytes_Size(fields) / Py_ssize_t{sizeof(Field)};
  }
  if (transfer.bytes == 0) return true;

  Outcome outcome;
  if (transfer.bytes < least_unlocked_bytes) {
    move(transfer, outcome);
    return succeeded(outcome);
  }
  // An exiting interpreter may drop the references of a daemon thread's Python frames.
  PyObject* const held[] = {as_object(to), as_object(from), fields};
  for (PyObject* object : held) Py_INCREF(object);
  PyThreadState* state = PyEval_SaveThread();
  move(transfer, outcome);
  PyEval_RestoreThread(state);
  for (PyObject* object : held) Py_DECREF(object);
  return succeeded(outcome);
}

PyObject* kept_if(bool success, PyArrayObject* result) {
  if (success) return as_object(result);
  Py_DECREF(result);
  return nullptr;
}

/// A view like array_like's, which keeps `source` alive.
PyArrayObject* view_like(PyArrayObject* source, bool fortran, void* data) {
  PyArrayObject* view = array_like(source, fortran, data);
  if (view == nullptr) return nullptr;
  Py_INCREF(source);
  if (PyArray_SetBaseObject(view, as_object(source)) != 0) Py_CLEAR(view);
  return view;
}

PyObject* rearranged(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) {
  PyArrayObject* const* arrays = leading_arrays(arguments, count, 3, 1);
  if (arrays == nullptr) return nullptr;
  PyArrayObject* source = arrays[0];
  const npy_intp bytes = bytes_of(source);
  if (!is_dense(source, bytes)) {
    return PyErr_Format(PyExc_ValueError,
                        "the array has gaps or repeated elements, so the result does not fit its "
                        "memory. Use transpose_copy or convert_copy.");
  }
  PyArrayObject* result = view_like(source, arguments[1] == Py_True,
                                    bytes == 0 ? PyArray_BYTES(source) : lowest_address(source));
  if (result == nullptr) return nullptr;
  return kept_if(transferred(result, source, arguments[2], move_in_place), result);
}

PyObject* copied(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) {
  PyArrayObject* const* arrays = leading_arrays(arguments, count, 2, 1);
  if (arrays == nullptr) return nullptr;
  PyArrayObject* source = arrays[0];
  // Left to allocate, NumPy would widen strings of no length to one character.
  static char nothing;
  PyArrayObject* result = array_like(source, arguments[1] == Py_True,
                                     PyArray_ITEMSIZE(source) == 0 ? &nothing : nullptr);
  if (result == nullptr) return nullptr;
  return kept_if(transferred(result, source, Py_None, copy_elements), result);
}

PyObject* copy_into(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) {
  PyArrayObject* const* arrays = leading_arrays(arguments, count, 3, 2);
  if (arrays == nullptr) return nullptr;
  return transferred(arrays[0], arrays[1], arguments[2], copy_elements) ? Py_NewRef(Py_None)
                                                                        : nullptr;
}

PyObject* set_num_threads(PyObject* /*module*/, PyObject* number) {
  const Py_ssize_t count = PyNumber_AsSsize_t(number, PyExc_ValueError);
  if (PyErr_Occurred() != nullptr) return nullptr;
  Outcome outcome;
  choose_threads(count, outcome);
  return succeeded(outcome) ? Py_NewRef(Py_None) : nullptr;
}

PyObject* get_num_threads(PyObject* /*module*/, PyObject* /*nothing*/) {
  Outcome outcome;
  const int count = count_threads(outcome);
  return succeeded(outcome) ? PyLong_FromLong(count) : nullptr;
}

PyMethodDef positional(const char* name,
                       PyObject* (*function)(PyObject*, PyObject* const*, Py_ssize_t)) noexcept {
  return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(function)),
          METH_FASTCALL, nullptr};
}

PyMethodDef functions[] = {positional("rearranged", rearranged),
                           positional("copied", copied),
                           positional("copy_into", copy_into),
                           {"open_tensor", open_tensor, METH_O, nullptr},
                           {"set_num_threads", set_num_threads, METH_O, nullptr},
                           {"get_num_threads", get_num_threads, METH_NOARGS, nullptr},
                           {}};

PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, "_engine", nullptr, -1, functions, nullptr, nullptr, nullptr, nullptr};

}  // namespace
}  // namespace layout::detail::bindings

PyMODINIT_FUNC PyInit__engine() {
  if (_import_array() < 0) return nullptr;
  PyObject* module = PyModule_Create(&layout::detail::bindings::definition);
  if (module != nullptr &&
      PyModule_AddStringConstant(module, "version", LAYOUT_VERSION_STRING) < 0) {
    Py_CLEAR(module);
  }
  return module;
}
