#include <layout/transpose/host/passes/copies/tile_copier.hpp>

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

TileCopier::Side::Side(Axes tile, Index Axis::*which, Index element_bytes)
    : runs(std::move(tile)), stride(which), run(fast_end(runs, which, element_bytes, cache_line)) {
  const auto within = [&](const Axis& axis) { return run.holds(axis.*which); };
  runs.erase(std::remove_if(runs.begin(), runs.end(), within), runs.end());
  std::sort(runs.begin(), runs.end(),
            [&](const Axis& a, const Axis& b) { return std::abs(a.*which) < std::abs(b.*which); });
}

Index TileCopier::Side::table_bytes() const {
  return runs.size() > 1 ? offset_table_bytes(volume(runs)) : 0;
}

void TileCopier::Side::write_table(std::byte* table) const {
  if (runs.size() > 1) tabulate(runs, stride, reinterpret_cast<Index*>(table));
}

Rows TileCopier::Side::rows(const std::byte* table, const std::byte* first) const {
  // Rows serve both sides of the kernels, which never write to a source.
  auto* base = const_cast<std::byte*>(first);
  if (runs.size() > 1) return {base, 0, reinterpret_cast<const Index*>(table)};
  return {base, runs.empty() ? 0 : runs[0].*stride};
}

TileCopier::TileCopier(const StridedCopy& tile, const Delivery& delivery)
    : work_(volume(tile.axes) * tile.from_bytes * (delivery.each ? 2 : 1)),
      permute_(tile, delivery.each, side_bytes(delivery)) {
  if (delivery.from_memory) {
    source_ = {tile.axes, &Axis::from, tile.from_bytes};
    destination_ = {tile.axes, &Axis::to, tile.to_bytes};
  }
  streams_ = delivery.streams && !delivery.each && permute_.try_streaming();
}

Index TileCopier::table_bytes() const {
  return source_.table_bytes() + destination_.table_bytes() + permute_.table_bytes();
}

void TileCopier::write_tables(std::byte* tables) const {
  source_.write_table(tables);
  destination_.write_table(tables + source_.table_bytes());
  permute_.write_tables(tables + source_.table_bytes() + destination_.table_bytes());
}

Region TileCopier::source(const std::byte* tables, const std::byte* from) const {
  return {source_.rows(tables, from), volume(source_.runs), source_.run.bytes};
}

Region TileCopier::destination(const std::byte* tables, std::byte* to) const {
  return {destination_.rows(tables + source_.table_bytes(), to), volume(destination_.runs),
          destination_.run.bytes};
}

void TileCopier::run(const std::byte* tables, std::byte* to, const std::byte* from,
                     Lookahead& lookahead) const {
  permute_.run(tables + source_.table_bytes() + destination_.table_bytes(),
               const_cast<std::byte*>(from), to, lookahead);
}

}  // namespace layout::detail::host
