#include <layout/detail/operand.hpp>

#include <layout/error.hpp>

namespace layout::detail {
namespace {

std::string join(const std::size_t* values, std::size_t count, const char* separator,
                 bool may_be_negative = false) {
  std::string text = count == 0 ? "rank 0" : "";
  for (std::size_t k = 0; k < count; ++k) {
    if (k > 0) text += separator;
    text += may_be_negative ? std::to_string(static_cast<std::int64_t>(values[k]))
                            : std::to_string(values[k]);
  }
  return text;
}

}  // namespace

std::string to_string(const Shape& shape) {
  std::string text = join(shape.extents.data(), shape.rank, " x ");
  if (shape.rank > 0 && (shape.order == Order::strided || has_gaps(shape))) {
    text += ", strides " + join(shape.strides.data(), shape.rank, ", ", true);
  }
  return text;
}

std::string name_of(const Operand& operand) {
  if (const auto* extents = operand.raw_extents) {
    return "the array (" + join(extents->data(), extents->size(), " x ") + ")";
  }
  const std::string label = operand.label ? operand.label(operand.handle) : "";
  const std::string name = label.empty() ? "an unlabelled View" : "View \"" + label + "\"";
  return name + " (" + to_string(operand.shape) + ")";
}

std::string to_string(const Operand& operand) {
  return operand.call + (": " + name_of(operand));
}

void fail(const Operand& operand, const std::string& predicate) {
  throw Error(to_string(operand) + " " + predicate);
}

void fail_unreachable(const Operand& operand, const char* execution_space,
                      const char* memory_space) {
  fail(operand, std::string("lies in ") + memory_space + " memory, which the execution space " +
                    execution_space +
                    " cannot reach. Pass an instance of the View's own execution space.");
}

}  // namespace layout::detail
