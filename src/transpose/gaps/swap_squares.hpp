#pragma once
// Transposes square blocks by swapping elements, so no byte between them is read or written.

#include <layout/transpose/gaps/bytes.hpp>
#include <layout/transpose/geometry/gaps.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::detail::gaps {

/// One work item swaps a tile with its mirror image.
template <bool OnHost>
struct SwapTiles {
  /// A CPU thread works through whole cache lines of both tiles. GPU threads take one element
  /// each, so that neighbours read neighbouring addresses.
  static constexpr Index tile = OnHost ? 16 : 1;

  SquareBlocks squares;
  std::byte* data;
  Index word;
  Index tiles;  ///< Along one side.

  /// The triangle of tile pairs is folded into a rectangle, so all items have equal work: tile
  /// row r, from the diagonal on, continues with tile row tiles - 1 - r.
  LAYOUT_FUNCTION Index items_per_block() const { return (tiles + 1) / 2 * (tiles + 1); }

  LAYOUT_FUNCTION void operator()(Index item) const {
    std::byte* const block = data + offset_of_run(squares.batch, item / items_per_block());
    Index row = item % items_per_block() / (tiles + 1);
    Index col = item % (tiles + 1) + row;
    if (col >= tiles) {
      if (2 * row + 1 == tiles) return;  // The middle row has no partner.
      row = tiles - 1 - row;
      col = row + col - tiles;
    }
    if (word == 8) return swap_tile<std::uint64_t>(block, row * tile, col * tile);
    if (word == 4) return swap_tile<std::uint32_t>(block, row * tile, col * tile);
    if (word == 2) return swap_tile<std::uint16_t>(block, row * tile, col * tile);
    swap_tile<std::uint8_t>(block, row * tile, col * tile);
  }

  template <class Word>
  LAYOUT_FUNCTION void swap_tile(std::byte* block, Index top, Index left) const {
    // Copies, since the compiler must assume that a store of bytes changes the members.
    const Index bottom = lesser(top + tile, squares.side);
    const Index right = lesser(left + tile, squares.side);
    const Index row_stride = squares.row_stride;
    const Index col_stride = squares.col_stride;
    const Index element_bytes = squares.batch.run_bytes;
    for (Index i = top; i < bottom; ++i) {
      for (Index j = top == left ? i + 1 : left; j < right; ++j) {
        std::byte* const above = block + i * row_stride + j * col_stride;
        std::byte* const below = block + j * row_stride + i * col_stride;
        for (Index at = 0; at < element_bytes; at += Index{sizeof(Word)}) {
          swap_word<OnHost, Word>(above + at, below + at);
        }
      }
    }
  }
};

template <bool OnHost, class Launch>
void swap_squares(const SquareBlocks& squares, std::byte* data, const Launch& launch) {
  using Kernel = SwapTiles<OnHost>;
  const Index word = word_bytes(data, squares.batch, squares.row_stride | squares.col_stride);
  const Kernel kernel{squares, data, word, ceil_div(squares.side, Kernel::tile)};
  launch(squares.batch.count() * kernel.items_per_block(), kernel);
}

}  // namespace layout::detail::gaps
