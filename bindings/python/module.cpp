// inplace_layout._engine: moves the elements of one NumPy array to those of another of the same
// shape and dtype. The package makes the arrays, and checks what only NumPy knows.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <bindings/common/moves.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <vector>

namespace layout::detail::bindings {
namespace {

namespace nb = nanobind;

/// What the capsule `__array_struct__` points to, by NumPy's array interface protocol. Unlike
/// DLPack and the buffer protocol, it serves every dtype.
struct ArrayInterface {
  int two, rank;
  char kind;
  int element_bytes, flags;
  const std::intptr_t *shape, *strides;
  std::byte* data;
};

class NumpyArray {
 public:
  explicit NumpyArray(nb::handle array)
      : capsule_(nb::cast<nb::capsule>(array.attr("__array_struct__"))) {}
  const ArrayInterface* operator->() const {
    return static_cast<const ArrayInterface*>(capsule_.data());
  }

 private:
  nb::capsule capsule_;
};

StridedCopy between(const NumpyArray& to, const NumpyArray& from) {
  if (to->element_bytes != from->element_bytes ||
      !std::equal(to->shape, to->shape + to->rank, from->shape, from->shape + from->rank)) {
    throw Refusal("the arrays differ in shape or in the size of their elements.");
  }
  StridedCopy copy{Axes(to->rank), from->element_bytes, to->element_bytes};
  for (int k = 0; k < to->rank; ++k)
    copy.axes[k] = {to->shape[k], from->strides[k], to->strides[k]};
  return copy;
}

/// Lets other Python threads run, unless taking the GIL back could take longer than the move.
class WithoutGil {
 public:
  explicit WithoutGil(const StridedCopy& copy) {
    if (volume(copy.axes) * copy.to_bytes >= 16 * 1024) released_.emplace();
  }

 private:
  std::optional<nb::gil_scoped_release> released_;
};

/// Refuses an array whose elements do not fill their span. Returns whether an axis runs backwards.
bool check_dense(nb::handle array) {
  const NumpyArray a(array);
  StridedCopy same = between(a, a);
  if (volume(same.axes) * same.from_bytes == 0) return false;
  bool backwards = false;
  for (Axis& axis : same.axes) {
    backwards |= axis.from < 0;
    axis.from = axis.to = std::abs(axis.from);
  }
  const Axes run = merged(std::move(same.axes));
  if (run.size() > 1 || (run.size() == 1 && run[0].from != same.from_bytes)) {
    throw Refusal(
        "the array has gaps or repeated elements, so the result does not fit its memory. Use "
        "transpose_copy or convert_copy.");
  }
  return backwards;
}

/// Both arrays fill the same span, and no axis of `to` runs backwards.
void move_in_place(nb::handle to_array, nb::handle from_array) {
  const NumpyArray to(to_array);
  const NumpyArray from(from_array);
  StridedCopy change = between(to, from);
  const Index bytes = volume(change.axes) * change.from_bytes;
  if (bytes == 0) return;

  std::byte* lowest = from->data;
  for (Axis& axis : change.axes) {
    if (axis.extent == 1) axis.from = axis.to = change.from_bytes;
    if (axis.from < 0) lowest += (axis.extent - 1) * axis.from;
  }
  if (lowest != to->data) throw Refusal("the array's class copies it. Pass np.asarray of it.");

  const WithoutGil unlocked(change);
  InPlaceMove(change, lowest).run();
}

void copy_into(nb::handle to_array, nb::handle from_array) {
  const NumpyArray to(to_array);
  const NumpyArray from(from_array);
  const StridedCopy copy = between(to, from);
  const WithoutGil unlocked(copy);
  CopyingMove(copy, to->data, from->data).run();
}

/// Takes over a DLPack capsule. Returns the fields of the package's `_Tensor`.
template <class... Access>
nb::tuple open_tensor(const nb::ndarray<Access...>& tensor) {
  using Tensor = nb::ndarray<Access...>;
  const nb::capsule owner(new Tensor(tensor),
                          [](void* held) noexcept { delete static_cast<Tensor*>(held); });
  nb::list shape;
  nb::list strides;
  for (std::size_t k = 0; k < tensor.ndim(); ++k) {
    shape.append(tensor.shape(k));
    strides.append(tensor.stride(k));
  }
  const auto type = tensor.dtype();
  return nb::make_tuple(owner, reinterpret_cast<std::uintptr_t>(tensor.data()), Tensor::ReadOnly,
                        shape, strides, int{type.code}, int{type.bits}, int{type.lanes});
}

void translate_refusal(const std::exception_ptr& error, void* /*payload*/) {
  try {
    std::rethrow_exception(error);
  } catch (const Refusal& refusal) {
    PyErr_SetString(PyExc_ValueError, refusal.what());
  }
}

void define(nb::module_& module) {
  nb::register_exception_translator(translate_refusal);
  module.def("check_dense", check_dense);
  module.def("move_in_place", move_in_place);
  module.def("copy_into", copy_into);
  module.def("open_tensor", open_tensor<>, nb::arg().noconvert());
  module.def("open_tensor", open_tensor<nb::ro>, nb::arg().noconvert());
  module.def("set_num_threads", set_thread_count);
  module.def("get_num_threads", [] { return Crew::full().size(); });
}

}  // namespace
}  // namespace layout::detail::bindings

NB_MODULE(_engine, module) {
  layout::detail::bindings::define(module);
}
