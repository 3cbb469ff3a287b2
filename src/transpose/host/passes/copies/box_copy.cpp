#include <layout/transpose/host/passes/copies/box_copy.hpp>

#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace layout::detail::host {

namespace {

Index side_bytes(const Delivery& delivery) {
  if (!delivery.tabled) return 0;
  return delivery.streams || delivery.each ? tuning::streamed_side_bytes : tuning::long_side_bytes;
}

}  // namespace

BoxCopy::Side::Side(Axes box, Index Axis::*which, Index element_bytes)
    : runs(std::move(box)), stride(which), run(fast_end(runs, which, element_bytes, cache_line)) {
  const auto within = [&](const Axis& axis) { return run.holds(axis.*which); };
  runs.erase(std::remove_if(runs.begin(), runs.end(), within), runs.end());
  std::sort(runs.begin(), runs.end(),
            [&](const Axis& a, const Axis& b) { return std::abs(a.*which) < std::abs(b.*which); });
}

Index BoxCopy::Side::table_bytes() const {
  return runs.size() > 1 ? offset_table_bytes(volume(runs)) : 0;
}

void BoxCopy::Side::write_table(std::byte* table) const {
  if (runs.size() > 1) tabulate(runs, stride, reinterpret_cast<Index*>(table));
}

Rows BoxCopy::Side::rows(const std::byte* table, const std::byte* first) const {
  // Rows serve both sides of the kernels, which never write to a source.
  auto* base = const_cast<std::byte*>(first);
  if (runs.size() > 1) return {base, 0, reinterpret_cast<const Index*>(table)};
  return {base, runs.empty() ? 0 : runs[0].*stride};
}

BoxCopy::BoxCopy(const StridedCopy& box, const Delivery& delivery)
    : work_(volume(box.axes) * box.from_bytes * (delivery.each ? 2 : 1)),
      permute_(box, delivery.each, side_bytes(delivery)) {
  if (delivery.from_memory) {
    source_ = {box.axes, &Axis::from, box.from_bytes};
    destination_ = {box.axes, &Axis::to, box.to_bytes};
  }
  streams_ = delivery.streams && !delivery.each && permute_.try_streaming();
}

Index BoxCopy::table_bytes() const {
  return source_.table_bytes() + destination_.table_bytes() + permute_.table_bytes();
}

void BoxCopy::write_tables(std::byte* tables) const {
  source_.write_table(tables);
  destination_.write_table(tables + source_.table_bytes());
  permute_.write_tables(tables + source_.table_bytes() + destination_.table_bytes());
}

Region BoxCopy::source(const std::byte* tables, const std::byte* from) const {
  return {source_.rows(tables, from), volume(source_.runs), source_.run.bytes};
}

Region BoxCopy::destination(const std::byte* tables, std::byte* to) const {
  return {destination_.rows(tables + source_.table_bytes(), to), volume(destination_.runs),
          destination_.run.bytes};
}

void BoxCopy::run(const std::byte* tables, std::byte* to, const std::byte* from,
                  Lookahead& lookahead) const {
  permute_.run(tables + source_.table_bytes() + destination_.table_bytes(),
               const_cast<std::byte*>(from), to, lookahead);
}

}  // namespace layout::detail::host
