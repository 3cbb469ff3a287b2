#pragma once
// The copies that every pass is made of, in the widest instruction set the processor has.
// Source and destination never overlap, and need no alignment.

#include <layout/transpose/host/rows.hpp>

namespace layout::detail::host {

/// `count` matrices of `rows` x `cols` elements, each to be copied into its transpose.
struct Matrices {
  Rows from;
  Rows to;
  Index rows;
  Index cols;
  Index element_bytes;
  Index count = 1;
  Index from_step = 0;
  Index to_step = 0;
};

void copy_transposed(const Matrices& matrices, Lookahead& lookahead);

void copy_rows(const Region& from, const Rows& to, Lookahead& lookahead);

/// Copies `bytes` bytes, and meanwhile prefetches as many from `later`.
void copy_vector(const std::byte* from, std::byte* to, Index bytes, const std::byte* later);

}  // namespace layout::detail::host
