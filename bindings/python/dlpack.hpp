#pragma once

#include <Python.h>

namespace layout::detail::bindings {

/// Takes over a DLPack capsule. Returns the fields of the package's `_Tensor`.
PyObject* open_tensor(PyObject* module, PyObject* capsule);

}  // namespace layout::detail::bindings
