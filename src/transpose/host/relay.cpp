#include <layout/transpose/host/relay.hpp>

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/host/planner/planner.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail {
namespace {

/// Staged elements have the host's type.
Index staged_bytes(const StridedCopy& copy, bool from_device) {
  return from_device ? copy.to_bytes : copy.from_bytes;
}

TileGrid::Wish tile_for(const StridedCopy& copy, Index element, std::size_t limit) {
  if (limit < static_cast<std::size_t>(2 * element)) {
    throw Refusal("a copy between memory spaces needs " + std::to_string(2 * element) +
                  " bytes of staging, and the limit is " + std::to_string(limit) +
                  ". Raise Options::workspace_limit, to a few MiB if it is to be fast.");
  }
  const Index wanted = std::clamp(volume(copy.axes) * element / host::tuning::staging_divisor,
                                  host::tuning::least_staging, host::tuning::most_staging);
  const auto bytes = static_cast<Index>(std::min(limit, static_cast<std::size_t>(wanted)));
  return {std::max<Index>(bytes / 2 / element, 1), host::tuning::relayed_grain};
}

}  // namespace

Relay::Relay(const StridedCopy& copy, Device device, int threads, std::size_t limit)
    : device_(std::move(device)),
      tiles_(merged(copy.axes), tile_for(copy, staged_bytes(copy, device_.is_source), limit)) {
  const Index element = staged_bytes(copy, device_.is_source);
  buffer_bytes_ = volume(tiles_.form(0)) * element;
  for (std::size_t form = 0; form < tiles_.forms(); ++form) {
    // Written for a copy to the host. A buffer holds its tile packed, in the order of the host's.
    Axes to_host = device_.is_source ? tiles_.form(form) : reversed(tiles_.form(form));
    std::sort(to_host.begin(), to_host.end(),
              [](const Axis& a, const Axis& b) { return a.to < b.to; });
    Axes to_buffer = to_host;
    Index packed = element;
    for (std::size_t k = 0; k < to_host.size(); ++k) {
      to_buffer[k].to = to_host[k].from = std::exchange(packed, packed * to_host[k].extent);
    }
    if (!device_.is_source) {
      to_host = reversed(std::move(to_host));
      to_buffer = reversed(std::move(to_buffer));
    }
    on_device_.push_back(device_.plan({to_buffer, copy.from_bytes, copy.to_bytes}));
    on_host_.push_back(host::plan_copy({to_host, element, element}, threads, 0));
    if (device_.is_source && device_.reads_destination) {
      loading_.push_back(host::plan_copy({reversed(to_host), element, element}, threads, 0));
    }
  }
}

std::string Relay::describe() const {
  return "relay " + std::to_string(tiles_.count()) + " tile(s) " +
         (device_.is_source ? "from" : "to") + " the device, through two buffers of " +
         std::to_string(buffer_bytes_) + " bytes\n";
}

void Relay::run(const Workers& workers, std::byte* to, const std::byte* from,
                std::byte* staging) const {
  const auto copy = [&](bool on_device, Index number) {
    if (number < 0 || number >= tiles_.count()) return;
    const TileGrid::Tile tile = tiles_[number];
    std::byte* const buffer = staging + number % 2 * buffer_bytes_;
    const bool fills = on_device == device_.is_source;
    std::byte* const target = fills ? buffer : to + tile.offsets.to;
    const std::byte* const source = fills ? from + tile.offsets.from : buffer;
    if (on_device && !loading_.empty()) {
      loading_[tile.form].run(workers, buffer, to + tile.offsets.to, nullptr);
    }
    if (on_device) return on_device_[tile.form](target, source);
    on_host_[tile.form].run(workers, target, source, nullptr);
  };
  device_.fence();  // Work queued earlier may still write the host's array.
  for (Index filled = 0; filled <= tiles_.count(); ++filled) {
    copy(true, device_.is_source ? filled : filled - 1);
    copy(false, device_.is_source ? filled - 1 : filled);
    device_.fence();
  }
}

}  // namespace layout::detail
