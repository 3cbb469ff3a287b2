#include <benchmarks/small/arrays.hpp>

namespace layout::bench {
namespace {

template <class Layout, class Data>
Array<Data, Layout> block_at(Data /*type*/, const Case& c, std::byte* data) {
  using Block = Array<Data, Layout>;
  return Block(reinterpret_cast<typename Block::pointer_type>(data), layout_of<Layout>(c.extents));
}

}  // namespace

void deep_copy_to_left(const Case& c, std::byte* left, std::byte* right) {
  with_block_type(c, [&](auto type) {
    Kokkos::deep_copy(block_at<Left>(type, c, left), block_at<Right>(type, c, right));
  });
}

void deep_copy_to_right(const Case& c, std::byte* left, std::byte* right) {
  with_block_type(c, [&](auto type) {
    Kokkos::deep_copy(block_at<Right>(type, c, right), block_at<Left>(type, c, left));
  });
}

}  // namespace layout::bench
