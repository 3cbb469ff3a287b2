#pragma once

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/inplace/page_pool.hpp>
#include <layout/mpi/detail/inplace/placement.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace layout::mpi::detail {

/// The result as a matrix, the ends of whose rows are stored after all the rest.
struct ColumnsApart {
  Index rows = 0;
  Index row_bytes = 0;
  Index bytes = 0;  ///< Of each row. With 0, the result is stored as it is.
};

/// Copies parts of pieces between buffers and pages. It cuts the copies at the borders of pages,
/// and gathers them in lists of tasks that the backend runs in one launch.
class Mover final : private PagePool::Porter {
 public:
  /// A piece in plain memory, or with a null `base`, in the array that the sweep writes or reads.
  template <class Byte>
  struct End {
    Placement placement;
    Byte* base = nullptr;
  };

  /// Without `pages`, all ends are in plain memory.
  Mover(Backend& backend, const std::optional<PagePool::Sizes>& pages);
  Mover(const Mover&) = delete;
  Mover& operator=(const Mover&) = delete;

  /// Null without pages.
  PagePool* pool() { return pool_ ? &*pool_ : nullptr; }
  const PagePool* pool() const { return pool_ ? &*pool_ : nullptr; }

  void begin_sweep(Index bytes, bool last, const ColumnsApart& apart);

  /// Queues a copy, which may run at any time until `flush` returns.
  void copy(const End<std::byte>& to, const End<const std::byte>& from, Range positions);
  /// Gives up positions of the sweep's source. Flush before a round of these calls, and after it.
  void release(const Placement& placement, Range positions);
  void flush() override;

 private:
  void move(std::byte* to, const std::byte* from, Index bytes) override;
  void part_columns(RunCopy runs, const std::byte* from_base);
  void queue(const RunCopy& runs, std::byte* to_base, const std::byte* from_base);
  Index room(Index offset, bool paged) const;

  Backend& backend_;
  std::size_t most_tasks_;
  std::vector<CopyTask> tasks_;
  std::optional<PagePool> pool_;
  ColumnsApart apart_;
};

}  // namespace layout::mpi::detail
