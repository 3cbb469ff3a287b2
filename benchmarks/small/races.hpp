#pragma once
// One case of each part of layout-bench-small. Ours are the one-line calls, on managed Views. The
// peers work on the same memory, and every turn of every method is verified.

#include <benchmarks/pattern.hpp>
#include <benchmarks/peers.hpp>
#include <benchmarks/small/arrays.hpp>
#include <benchmarks/small/shapes.hpp>
#include <benchmarks/timing.hpp>
#include <layout/layout.hpp>

#include <cstring>
#include <string>
#include <utility>
#include <vector>

namespace layout::bench {

/// The seconds a call of each method. Ours comes first.
using Times = std::vector<std::pair<std::string, double>>;

template <class View>
std::byte* bytes_of(const View& view) {
  return reinterpret_cast<std::byte*>(view.data());
}

/// The methods that race on one case, whose input is `array`.
class Heat {
 public:
  Heat(const Case& c, std::byte* array) : case_(c), array_(array) {}

  template <class Copy>
  void add_copy(const std::string& name, std::byte* output, const Copy& copy) {
    const auto prepare = [this, output] {
      fill(case_, array_);
      std::memset(output, 0, case_.bytes());
    };
    add(name, 1, {copy, prepare, [this, name, output] { verify(name, case_, output); }});
  }

  /// `there` leaves its result in `result`, and `back` undoes it. The time is the mean of the two.
  template <class There, class Back>
  void add_round_trip(const std::string& name, std::byte* result, const There& there,
                      const Back& back) {
    const auto run = [there, back] {
      there();
      back();
    };
    // Calls that did nothing would also end where they began, so the check goes there once more.
    const auto check = [this, name, result, there, back] {
      if (result != array_) std::memset(result, 0, case_.bytes());
      there();
      verify(name, case_, result);
      back();
    };
    add(name, 2, {run, [this] { fill(case_, array_); }, check});
  }

  void add(const std::string& name, int calls, const Contender& contender) {
    names_.push_back(name);
    calls_.push_back(calls);
    contenders_.push_back(contender);
  }

  Times run(int rounds) const {
    // Only methods that are hopelessly slow on the case run out of patience.
    const std::vector<double> seconds = race(contenders_, {rounds, 1e-3, 3e-3 * rounds});
    Times times;
    for (std::size_t k = 0; k < seconds.size(); ++k) {
      times.emplace_back(names_[k], seconds[k] / calls_[k]);
    }
    return times;
  }

 private:
  Case case_;
  std::byte* array_;
  std::vector<std::string> names_;
  std::vector<int> calls_;
  std::vector<Contender> contenders_;
};

/// The case that undoes one whose axes are reversed.
inline Case way_back(const Case& c) {
  return reversal({c.extents.rbegin(), c.extents.rend()}, c.element_bytes);
}

template <class Data>
Times race_copies(const Case& c, const std::vector<Method>& peers, int rounds) {
  const Array<Data> a("a", layout_of<Right>(c.extents));
  const Array<Data> b("b", layout_of<Right>(way_back(c).extents));
  Heat heat(c, bytes_of(a));
  heat.add_copy("layout", bytes_of(b), [&] { transpose_copy(b, a); });
  for (const Method& peer : peers) {
    if (peer.kind == Method::in_place || !peer.applies(c)) continue;
    heat.add_copy(peer.name, bytes_of(b), [&] { peer.run(c, bytes_of(a), bytes_of(b)); });
  }
  return heat.run(rounds);
}

/// A peer that copies is followed by a memcpy back.
template <class Data>
Times race_in_place(const Case& c, const std::vector<Method>& peers, int rounds) {
  Array<Data> a("a", layout_of<Right>(c.extents));
  std::byte* array = bytes_of(a);
  const std::size_t bytes = c.bytes();
  const auto spare = allocate(bytes);
  const Case back = way_back(c);
  Heat heat(c, array);
  const auto ours = [&] { transpose_inplace(a); };
  heat.add_round_trip("layout", array, ours, ours);
  for (const Method& peer : peers) {
    if (!peer.applies(c)) continue;
    const bool copies = peer.kind == Method::out_of_place;
    const auto call = [&, copies](const Case& way) {
      peer.run(way, array, spare.get());
      if (copies) std::memcpy(array, spare.get(), bytes);
    };
    heat.add_round_trip(
        peer.name + (copies ? "+memcpy" : ""), array, [&c, call] { call(c); },
        [&back, call] { call(back); });
  }
  return heat.run(rounds);
}

template <class Data>
Times race_block(const Case& c, int rounds) {
  Array<Data> right("block", layout_of<Right>(c.extents));
  Array<Data, Left> left;
  std::byte* array = bytes_of(right);
  const auto kept = allocate(c.bytes());
  Heat heat(c, array);
  heat.add_round_trip(
      "layout", array, [&] { left = convert_inplace<Left>(right); },
      [&] { right = convert_inplace<Right>(left); });
  heat.add_round_trip(
      "deep_copy", kept.get(), [&] { deep_copy_to_left(c, kept.get(), array); },
      [&] { deep_copy_to_right(c, kept.get(), array); });
  return heat.run(rounds);
}

/// A call without an execution space instance fences before and after, so two fences stand beside.
template <class Data>
Times race_tiny_call(const Case& c, bool in_place, int rounds) {
  Array<Data> a("a", layout_of<Right>(c.extents));
  const Array<Data> b("b", layout_of<Right>(way_back(c).extents));
  Heat heat(c, bytes_of(a));
  const auto transpose = [&] { transpose_inplace(a); };
  if (in_place) heat.add_round_trip("layout", bytes_of(a), transpose, transpose);
  if (!in_place) heat.add_copy("layout", bytes_of(b), [&] { transpose_copy(b, a); });
  heat.add("fences", 1, {[] {
             Kokkos::fence();
             Kokkos::fence();
           }});
  return heat.run(rounds);
}

}  // namespace layout::bench
