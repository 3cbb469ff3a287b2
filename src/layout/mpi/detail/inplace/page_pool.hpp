#pragma once

#include <layout/mpi/detail/tuning.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace layout::mpi::detail {

/// Where data waits until its place is free. exchange.hpp shows it at work.
///
/// The rank's storage is cut into slots of one page each, and a few spare slots follow in the
/// workspace. A sweep reads one array and writes another, both of which lie in slots. A slot is
/// vacant once all that it held has been read, and a page is given a vacant slot when it is first
/// written. Each page of the last array must end at home, in the slot with its own number. The
/// exchange is one sweep, and sorting a side by piece is another before or after it.
class PagePool {
 public:
  using Slot = std::int32_t;

  struct Sizes {
    Index page_bytes;
    Index source_bytes;
    Index result_bytes;
    Index spare_slots;
    /// The first so many pages may end in each other's homes, since a paged transpose follows.
    Index loose_pages;
    /// How many pages move home side by side.
    Index wave;
    bool several_sweeps;

    Index capacity() const { return source_bytes > result_bytes ? source_bytes : result_bytes; }
    Index table_bytes() const;
  };

  /// Takes the moves of whole pages. Those between two flushes touch different slots.
  class Porter {
   public:
    virtual ~Porter() = default;
    virtual void move(std::byte* to, const std::byte* from, Index bytes) = 0;
    virtual void flush() = 0;
  };

  /// Makes every allocation.
  PagePool(const Sizes& sizes, Porter& porter);

  const Sizes& sizes() const { return sizes_; }
  /// Where each loose page lies after `settle`.
  const Slot* loose_places() const { return loose_places_.data(); }

  /// The source lies at the start of `storage`, as the first sweep will find it.
  void start(std::byte* storage, std::byte* spare_slots);
  /// The next sweep reads what the one before wrote, if there was one, and writes `bytes`.
  void begin_sweep(Index bytes, bool last);

  bool source_is_in_order() const { return sweeps_ == 1; }
  const std::byte* source(Index offset) const;
  std::byte* destination(Index offset);
  /// So many bytes of the source's page around `offset` have been read. If that frees the home of a
  /// page, the page moves there, and the porter must be flushed before anything else is written.
  void release(Index offset, Index bytes);

  /// After the last sweep, brings home every page that is not loose.
  void settle();

 private:
  static constexpr Slot none = -1;

  std::byte* address(Slot slot) const;
  Index bytes_of(Slot page, Index array_bytes) const;
  Slot& slot_of(Index page) { return written_[static_cast<std::size_t>(page)]; }
  std::int32_t& state_of(Slot slot) { return states_[static_cast<std::size_t>(slot)]; }
  bool must_get_home(Slot page) const;
  void vacate(Slot slot);
  Slot take_vacant();
  Slot take_spare();
  void place_loose_pages();
  void fill(Slot& hole, Slot page);

  Sizes sizes_;
  Porter& porter_;
  /// Slots below the first number are whole and lie in the storage. Spare ones start at the second.
  Slot whole_slots_;
  Slot first_spare_;
  Slot result_pages_;
  /// The slots of the pages of the two arrays.
  std::vector<Slot> read_;
  std::vector<Slot> written_;
  /// A slot's bytes that are still to be read, or if it is vacant, -2 - the next vacant slot.
  std::vector<std::int32_t> states_;
  std::vector<Slot> loose_places_;
  std::vector<Slot> holes_;

  std::byte* storage_ = nullptr;
  std::byte* spare_slots_ = nullptr;
  Slot vacant_ = none;
  Slot next_spare_ = 0;
  Index written_bytes_ = 0;
  int sweeps_ = 0;
  bool last_sweep_ = false;
};

}  // namespace layout::mpi::detail
