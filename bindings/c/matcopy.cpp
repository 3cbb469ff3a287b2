#include <bindings/c/scaling.hpp>
#include <bindings/c/status.hpp>
#include <bindings/common/work.hpp>

#include <algorithm>
#include <cctype>
#include <string>
#include <string_view>

namespace layout::detail::bindings {
namespace {

/// The arguments that give the shapes of A and B.
struct Matrices {
  char ordering, trans;
  std::size_t rows, cols, lda, ldb;
};

/// The letter in upper case, if it is one of `letters`.
char checked_letter(const char* name, char given, std::string_view letters) {
  for (const char letter : letters) {
    if (given == letter || given == letter - 'A' + 'a') return letter;
  }
  const std::string shown = std::isprint(static_cast<unsigned char>(given)) != 0
                                ? std::string{'\'', given, '\''}
                                : std::to_string(given);
  throw Refusal(std::string(name) + " is " + shown + ". Pass one of the letters " +
                std::string(letters) + ".");
}

/// The bytes from one stored line to the next.
Index checked_pitch(const char* name, std::size_t leading, std::size_t lines, std::size_t length,
                    Index element) {
  if (leading < length) {
    throw Refusal(std::string(name) + " is " + std::to_string(leading) + ", so lines of " +
                  std::to_string(length) + " elements would overlap. Pass at least that many.");
  }
  const Index pitch = checked_product(leading, element);
  checked_product(lines, pitch);
  return pitch;
}

struct Operation {
  StridedCopy copy;  ///< Axis 0 runs across the stored lines of A, and axis 1 along them.
  bool transposes;
  bool conjugates;
};

Operation checked_operation(const Matrices& m, Index element) {
  const bool by_rows = checked_letter("ordering", m.ordering, "RC") == 'R';
  const char trans = checked_letter("trans", m.trans, "NTCR");
  const bool transposes = trans == 'T' || trans == 'C';
  Operation operation{
      {Axes(2, Axis{0, 0, 0}), element, element}, transposes, trans == 'C' || trans == 'R'};
  if (m.rows == 0 || m.cols == 0) return operation;

  const std::size_t lines = by_rows ? m.rows : m.cols;
  const std::size_t length = by_rows ? m.cols : m.rows;
  const Index a = checked_pitch("lda", m.lda, lines, length, element);
  const Index b = transposes ? checked_pitch("ldb", m.ldb, length, lines, element)
                             : checked_pitch("ldb", m.ldb, lines, length, element);
  operation.copy.axes = {{static_cast<Index>(lines), a, transposes ? element : b},
                         {static_cast<Index>(length), element, transposes ? b : element}};
  return operation;
}

/// With lda equal to ldb, A may be a block of a larger matrix, whose other elements must survive.
/// Its leading square keeps its addresses, and the rest goes to where A has no element.
void transpose_block(const StridedCopy& whole, void* ab, host::Conversion each) {
  const Index side = std::min(whole.axes[0].extent, whole.axes[1].extent);
  Work work(whole);
  StridedCopy part = whole;
  for (Axis& axis : part.axes) axis.extent = side;
  work.rearrange(part, ab, each);

  part.axes = whole.axes;
  Axis& longer = part.axes[whole.axes[0].extent > side ? 0 : 1];
  longer.extent -= side;
  if (longer.extent > 0) {
    auto* start = static_cast<std::byte*>(ab);
    work.copy(part, start + side * longer.to, start + side * longer.from, each);
  }
  work.run();
}

template <class Element>
int imatcopy(const char* call, const Matrices& matrices, Element alpha, Element* ab) {
  return guarded(call, [&] {
    const Operation operation = checked_operation(matrices, sizeof(Element));
    const Scaling<Element> scaling(alpha, operation.conjugates);
    if (operation.transposes && matrices.lda == matrices.ldb) {
      transpose_block(operation.copy, ab, scaling.conversion());
    } else {
      Work(operation.copy).rearrange(operation.copy, ab, scaling.conversion()).run();
    }
  });
}

template <class Element>
int omatcopy(const char* call, const Matrices& matrices, Element alpha, const Element* a,
             Element* b) {
  return guarded(call, [&] {
    const Operation operation = checked_operation(matrices, sizeof(Element));
    const Scaling<Element> scaling(alpha, operation.conjugates);
    Work(operation.copy).copy(operation.copy, b, a, scaling.conversion()).run();
  });
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses)
#define LAYOUT_DEFINE_MATCOPY(letter, Element)                                                   \
  extern "C" int layout_##letter##imatcopy(char ordering, char trans, size_t rows, size_t cols,  \
                                           Element alpha, Element* ab, size_t lda, size_t ldb) { \
    return imatcopy(__func__, {ordering, trans, rows, cols, lda, ldb}, alpha, ab);               \
  }                                                                                              \
  extern "C" int layout_##letter##omatcopy(char ordering, char trans, size_t rows, size_t cols,  \
                                           Element alpha, const Element* a, size_t lda,          \
                                           Element* b, size_t ldb) {                             \
    return omatcopy(__func__, {ordering, trans, rows, cols, lda, ldb}, alpha, a, b);             \
  }
// NOLINTEND(bugprone-macro-parentheses)

LAYOUT_DEFINE_MATCOPY(s, float)
LAYOUT_DEFINE_MATCOPY(d, double)
LAYOUT_DEFINE_MATCOPY(c, layout_complex8)
LAYOUT_DEFINE_MATCOPY(z, layout_complex16)

}  // namespace layout::detail::bindings
