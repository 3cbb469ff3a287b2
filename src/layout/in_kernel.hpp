#pragma once
// Transposes that run inside a kernel. None allocates.
//
// Those on Views take rank 2, in any memory that the caller can reach, team scratch included. The
// View must be square, or have evenly spaced elements, as one matrix of a batch has in either
// layout; anything else aborts. They return an unmanaged View of the transposed matrix, with the
// same layout type. Unless the matrix is square, the View passed in no longer describes it.

#include <layout/detail/in_kernel_matrix.hpp>
#include <layout/transpose/teams/fixed_cycles.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>

namespace layout {
namespace detail {

template <class T>
KOKKOS_INLINE_FUNCTION void exchange(T& first, T& second) {
  const T held = first;
  first = second;
  second = held;
}

/// Every lane takes positions in turn, and moves the cycle of each that is the lowest in its cycle.
template <class Integer, class Member, class T>
KOKKOS_INLINE_FUNCTION void share_cycles(const Member& team, T* data, std::size_t spacing,
                                         Integer rows, Integer cols) {
  Kokkos::parallel_for(Kokkos::TeamVectorRange(team, rows * cols), [&](Integer start) {
    Integer at = transposed_position(start, cols, rows);
    while (at > start) at = transposed_position(at, cols, rows);
    if (at < start) return;
    const T held = data[start * spacing];
    for (Integer from = transposed_position(at, cols, rows); from != start;
         at = from, from = transposed_position(at, cols, rows)) {
      data[at * spacing] = data[from * spacing];
    }
    data[at * spacing] = held;
  });
}

template <class Member, class V>
KOKKOS_INLINE_FUNCTION void share_pairs(const Member& team, const V& square) {
  const std::size_t extent = square.extent(0);
  Kokkos::parallel_for(Kokkos::TeamThreadRange(team, extent), [&](std::size_t i) {
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, i),
                         [&](std::size_t j) { exchange(square(i, j), square(j, i)); });
  });
}

}  // namespace detail

/// One team transposes its matrix, with no buffer. All its threads must call this together. It has
/// a team barrier before and after.
template <class Member, class V>
[[nodiscard]] KOKKOS_INLINE_FUNCTION detail::InKernelResult<V> team_transpose(const Member& team,
                                                                              const V& view) {
  const detail::InKernelMatrix<V> matrix(view);
  team.team_barrier();
  if (matrix.is_square()) {
    detail::share_pairs(team, view);
  } else if (matrix.size() <= INT32_MAX) {
    detail::share_cycles(team, view.data(), matrix.spacing(), static_cast<unsigned>(matrix.rows()),
                         static_cast<unsigned>(matrix.cols()));
  } else {
    detail::share_cycles(team, view.data(), matrix.spacing(), matrix.rows(), matrix.cols());
  }
  team.team_barrier();
  return matrix.result();
}

/// The same through `buffer`, which holds `view.size()` elements, usually in team scratch. Every
/// lane has equal work, where the form without a buffer leaves a long cycle to one lane.
template <class Member, class V>
[[nodiscard]] KOKKOS_INLINE_FUNCTION detail::InKernelResult<V> team_transpose(
    const Member& team, const V& view, typename V::value_type* buffer) {
  const detail::InKernelMatrix<V> matrix(view);
  const std::size_t rows = matrix.rows();
  const std::size_t cols = matrix.cols();
  const auto each = [&](std::size_t slow, std::size_t fast, const auto& body) {
    team.team_barrier();
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, slow), [&](std::size_t i) {
      Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, fast),
                           [&](std::size_t j) { body(i, j); });
    });
  };
  detail::InKernelResult<V> result = matrix.result();
  const bool row_major = matrix.is_row_major();
  each(rows, cols, [&](std::size_t i, std::size_t j) {
    buffer[i * cols + j] = row_major ? view(i, j) : view(j, i);
  });
  each(cols, rows, [&](std::size_t j, std::size_t i) {
    (row_major ? result(j, i) : result(i, j)) = buffer[i * cols + j];
  });
  team.team_barrier();
  return result;
}

/// One thread transposes a row-major Rows x Cols matrix whose elements are `spacing` apart. The
/// compiler finds the cycles, so there is no search, no table and no buffer.
template <std::size_t Rows, std::size_t Cols, class T>
KOKKOS_INLINE_FUNCTION void thread_transpose([[maybe_unused]] T* data,
                                             [[maybe_unused]] std::size_t spacing = 1) {
  detail::check_in_kernel_element<T>();
  static_assert(Rows * Cols <= 16384,
                "layout: thread_transpose takes at most 16384 elements; use team_transpose.");
  if constexpr (Rows == Cols) {
    for (std::size_t i = 1; i < Rows; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        detail::exchange(data[(i * Cols + j) * spacing], data[(j * Cols + i) * spacing]);
      }
    }
  } else if constexpr (Rows > 1 && Cols > 1) {
    using Cycles = detail::FixedCycles<Rows, Cols>;
    detail::follow_cycles<Rows, Cols>(data, spacing,
                                      std::make_integer_sequence<unsigned, Cycles::count>());
  }
}

/// The same for a View whose extents are Rows and Cols. Other extents abort.
template <std::size_t Rows, std::size_t Cols, class V,
          class = std::enable_if_t<Kokkos::is_view<V>::value>>
[[nodiscard]] KOKKOS_INLINE_FUNCTION detail::InKernelResult<V> thread_transpose(const V& view) {
  if (view.extent(0) != Rows || view.extent(1) != Cols) {
    Kokkos::abort("layout::thread_transpose: the View's extents differ from those in the call.");
  }
  const detail::InKernelMatrix<V> matrix(view);
  if constexpr (Rows == Cols) {
    for (std::size_t i = 1; i < Rows; ++i) {
      for (std::size_t j = 0; j < i; ++j) detail::exchange(view(i, j), view(j, i));
    }
  } else if (matrix.is_row_major()) {
    thread_transpose<Rows, Cols>(view.data(), matrix.spacing());
  } else {
    thread_transpose<Cols, Rows>(view.data(), matrix.spacing());
  }
  return matrix.result();
}

}  // namespace layout
