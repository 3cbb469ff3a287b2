#include <bindings/python/dlpack.hpp>

#include <cstdint>

namespace layout::detail::bindings {
namespace {

// The binary interface of DLPack: DLTensor, and its two kinds of holder.
struct Tensor {
  char* data;
  std::int32_t device_type, device, rank;
  std::uint8_t code, bits;
  std::uint16_t lanes;
  const std::int64_t *shape, *strides;  ///< Null strides mean C order.
  std::uint64_t byte_offset;
};

struct OldHolder {
  static constexpr const char* offered = "dltensor";
  static constexpr const char* taken = "used_dltensor";

  Tensor tensor;
  void* context;
  void (*release)(OldHolder*);
};

struct Holder {
  static constexpr const char* offered = "dltensor_versioned";
  static constexpr const char* taken = "used_dltensor_versioned";
  static constexpr std::uint64_t read_only = 1, copied = 2;

  std::uint32_t major, minor;
  void* context;
  void (*release)(Holder*);
  std::uint64_t flags;
  Tensor tensor;
};

PyObject* as_tuple(const std::int64_t* numbers, int count) {
  PyObject* tuple = PyTuple_New(count);
  for (int k = 0; tuple != nullptr && k < count; ++k) {
    PyObject* number = PyLong_FromLongLong(numbers[k]);
    if (number == nullptr || PyTuple_SetItem(tuple, k, number) != 0) Py_CLEAR(tuple);
  }
  return tuple;
}

template <class Kind>
PyObject* take(PyObject* capsule, Kind* holder, bool read_only) {
  PyObject* owner = PyCapsule_New(holder, nullptr, [](PyObject* dying) {
    auto* held = static_cast<Kind*>(PyCapsule_GetPointer(dying, nullptr));
    // The producer may run Python, which must not meet an exception that is on its way.
    PyObject *type = nullptr, *value = nullptr, *traceback = nullptr;
    PyErr_Fetch(&type, &value, &traceback);
    if (held->release != nullptr) held->release(held);
    PyErr_Restore(type, value, traceback);
  });
  if (owner == nullptr) return nullptr;
  PyCapsule_SetName(capsule, Kind::taken);
  const Tensor& t = holder->tensor;
  return Py_BuildValue("NNNNN(iii)", owner, PyLong_FromVoidPtr(t.data + t.byte_offset),
                       PyBool_FromLong(read_only ? 1 : 0), as_tuple(t.shape, t.rank),
                       as_tuple(t.strides, t.strides != nullptr ? t.rank : 0), int{t.code},
                       int{t.bits}, int{t.lanes});
}

template <class Kind>
Kind* offered_in(PyObject* capsule) {
  if (PyCapsule_IsValid(capsule, Kind::offered) == 0) return nullptr;
  return static_cast<Kind*>(PyCapsule_GetPointer(capsule, Kind::offered));
}

}  // namespace

PyObject* open_tensor(PyObject* /*module*/, PyObject* capsule) {
  if (auto* holder = offered_in<OldHolder>(capsule)) return take(capsule, holder, false);
  if (auto* holder = offered_in<Holder>(capsule); holder != nullptr && holder->major == 1) {
    // Writing to a copy would change nothing for the caller.
    return take(capsule, holder, (holder->flags & (Holder::read_only | Holder::copied)) != 0);
  }
  return PyErr_Format(PyExc_TypeError, "%R is not an unused capsule of DLPack 0 or 1.", capsule);
}

}  // namespace layout::detail::bindings
