#pragma once
// Checks of strided copies and changes of strides.

#include <host/harness.hpp>
#include <layout/transpose/host/planner/planner.hpp>

#include <atomic>

namespace layout::test {

/// A conversion that adds one to every byte, and records each element that it sees. The record
/// is a count and a sum of hashes, so it does not depend on the order of the elements.
class Witness {
 public:
  using Record = std::pair<Index, std::uint64_t>;

  explicit Witness(const StridedCopy& copy)
      : from_bytes_(copy.from_bytes), to_bytes_(copy.to_bytes) {}

  host::Conversion conversion_if(bool converts) const { return {converts ? apply : nullptr, this}; }

  /// What `each` has seen since the last call. It is a Witness's conversion, or none.
  static Record take_record(const host::Conversion& each) {
    if (each.apply != apply) return {};
    const auto& self = *static_cast<const Witness*>(each.state);
    return {self.count_.exchange(0), self.hashes_.exchange(0)};
  }

 private:
  static void apply(const void* state, const std::byte* from, std::byte* to, Index count) {
    const auto& self = *static_cast<const Witness*>(state);
    std::uint64_t hashes = 0;
    for (Index done = 0; done < count; ++done, from += self.from_bytes_, to += self.to_bytes_) {
      std::uint64_t hash = 1;
      for (Index k = 0; k < self.from_bytes_; ++k) {
        hash = hash * 257 + static_cast<std::uint64_t>(from[k]);
      }
      hashes += hash * hash;
      for (Index k = 0; k < self.to_bytes_; ++k) {
        to[k] = static_cast<std::byte>(static_cast<int>(from[k < self.from_bytes_ ? k : 0]) + 1);
      }
    }
    // Relaxed, so that ThreadSanitizer does not take the record for synchronisation.
    self.count_.fetch_add(count, std::memory_order_relaxed);
    self.hashes_.fetch_add(hashes, std::memory_order_relaxed);
  }

  Index from_bytes_, to_bytes_;
  mutable std::atomic<Index> count_{0};
  mutable std::atomic<std::uint64_t> hashes_{0};
};

inline testing::AssertionResult saw_the_same(const Witness::Record& seen,
                                             const Witness::Record& expected) {
  if (seen == expected) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the conversion saw " << seen.first
                                     << " elements that are not the array's " << expected.first;
}

inline void naive_copy(const StridedCopy& copy, std::byte* to, const std::byte* from,
                       const host::Conversion& each) {
  each_element(copy.axes, [&](Index source, Index target) {
    if (each) return each.apply(each.state, from + source, to + target, 1);
    std::memcpy(to + target, from + source, copy.to_bytes);
  });
}

/// Whether `run(to, from)` makes the copy, and leaves the source, the gaps and the guards alone.
template <class Run>
testing::AssertionResult makes(const StridedCopy& copy, const host::Conversion& each,
                               std::uint64_t seed, const Run& run) {
  const Reach source(copy, &Axis::from);
  const Reach target(copy, &Axis::to);
  const Bytes input = random_bytes(source.bytes(), seed);
  Bytes expected = random_bytes(target.bytes(), seed + 1);
  Guarded from(input, seed);
  Guarded to(expected, seed / 3);
  naive_copy(copy, expected.data() + target.before, input.data() + source.before, each);
  const Witness::Record elements = Witness::take_record(each);
  run(to.data() + target.before, from.data() + source.before);
  testing::AssertionResult outcome = saw_the_same(Witness::take_record(each), elements);
  if (outcome) outcome = to.holds(expected);
  if (outcome) outcome = from.holds(input);
  return outcome << ": " << name_of(copy) << ", seed " << seed << "\n";
}

inline testing::AssertionResult pass_copies(const host::CopyPass& pass, const StridedCopy& copy,
                                            const host::Conversion& each, Order order,
                                            std::uint64_t seed) {
  Guarded workspace(Bytes(pass.workspace_bytes()), 0);
  testing::AssertionResult outcome = makes(copy, each, seed, [&](auto* to, const auto* from) {
    pass.run(workers_in(order), to, from, workspace.data());
  });
  if (!workspace.guards_are_whole()) outcome = testing::AssertionFailure() << "workspace overrun";
  return outcome << pass.describe();
}

/// Whether plan_in_place gives every element its place and stays within capacity and budget. With
/// `spares_gaps`, every other byte must stay as it is too.
inline testing::AssertionResult changes_strides(const StridedCopy& change, Index spare_bytes,
                                                int threads, std::size_t budget, bool converts,
                                                Order order, bool spares_gaps = false) {
  const Index capacity =
      std::max(Reach(change, &Axis::from).bytes(), Reach(change, &Axis::to).bytes()) + spare_bytes;
  const Witness witness(change);
  const host::Conversion each = witness.conversion_if(converts);
  const Bytes input = random_bytes(capacity, capacity);
  Guarded array(input, capacity);
  const auto pass = host::plan_in_place(change, capacity, threads, budget, each);
  if (pass) {
    Guarded workspace(Bytes(pass->workspace_bytes()), 0);
    pass->run(workers_in(order), array.data(), workspace.data());
    if (!workspace.guards_are_whole() ||
        static_cast<std::size_t>(pass->workspace_bytes()) > budget) {
      return testing::AssertionFailure() << "too much workspace for " << name_of(change);
    }
  }
  Bytes expected = spares_gaps ? input : Bytes(array.data(), array.data() + capacity);
  const Witness::Record seen = Witness::take_record(each);
  naive_copy(change, expected.data(), input.data(), each);
  testing::AssertionResult outcome = saw_the_same(seen, Witness::take_record(each));
  if (outcome) outcome = array.holds(expected);
  return outcome << ": " << name_of(change) << ", " << spare_bytes << " spare bytes, " << threads
                 << " threads, budget " << budget << "\n"
                 << (pass ? pass->describe() : "");
}

/// A matrix from one leading dimension to its transpose with another.
inline StridedCopy matrix_change(Index rows, Index cols, Index lda, Index ldb, Index bytes) {
  return {{{rows, lda * bytes, bytes}, {cols, bytes, ldb * bytes}}, bytes, bytes};
}

}  // namespace layout::test
