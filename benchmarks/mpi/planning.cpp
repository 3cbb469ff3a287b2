// What one rank computes to turn pencils among many. No communicator is that large here, so this
// calls what the plans' constructors call between their collectives.

#include "suites.hpp"

#include <benchmarks/measure.hpp>
#include <layout/mpi.hpp>
#include <layout/mpi/detail/copy/copy_route.hpp>
#include <layout/mpi/detail/inplace/inplace_route.hpp>
#include <layout/mpi/detail/request/box_request.hpp>

#include <cstdio>

namespace layout::bench {
namespace {

using mpi::detail::BoxRequest;

constexpr std::size_t pencil_element_bytes = 16;

struct Planned {
  std::size_t peers;
  mpi::detail::Index workspace_bytes;
};

Planned plan_pencils(BoxRequest::Kind kind, const mpi::Decomposition& from,
                     const mpi::Decomposition& to, mpi::detail::Membership member) {
  const BoxRequest request{kind, from, to, pencil_element_bytes, member};
  request.check();
  const volatile std::uint64_t compared = request.fingerprint() + request.text().size();
  static_cast<void>(compared);
  const auto backend = mpi::detail::make_backend(Kokkos::DefaultHostExecutionSpace(), {});
  if (kind == BoxRequest::Kind::in_place) {
    mpi::detail::InplaceRoute route(request.handover(), request.reordering(), {}, *backend);
    route.prepare(route.fewest_phases());
    return {route.handover().peers().size(), route.workspace_bytes()};
  }
  const mpi::detail::Handover handover = request.handover();
  const auto row_major = [](const mpi::detail::Side& side) {
    mpi::detail::CopyRoute::Array array{};
    mpi::detail::Index stride = pencil_element_bytes;
    for (std::size_t k = array.strides.size(); k-- > 0; stride *= side.box.extents[k]) {
      array.strides[k] = stride;
    }
    return array;
  };
  mpi::detail::CopyRoute route(handover, row_major(handover.source),
                               row_major(handover.destination), {}, *backend);
  route.prepare(route.proposal());
  return {handover.peers().size(), route.workspace_bytes()};
}

}  // namespace

void run_planning(bool prints) {
  if (!prints) return;
  constexpr int ranks = 10'000;
  constexpr std::size_t side = 8192;
  const std::vector<std::size_t> extents(3, side);
  const mpi::Decomposition z = mpi::grid(extents, {0, 0, 1}, ranks);
  const mpi::Decomposition y = mpi::grid(extents, {0, 1, 0}, ranks);
  mpi::Decomposition x = mpi::grid(extents, {1, 0, 0}, ranks);
  x.order = {1, 2, 0};
  std::printf("One plan among %d ranks, for %zu^3 complex doubles; the slowest of 5 ranks\n", ranks,
              side);
  const auto measure = [&](const char* name, BoxRequest::Kind kind, const mpi::Decomposition& from,
                           const mpi::Decomposition& to) {
    double worst = 0;
    Planned planned{};
    for (const int rank : {0, 1234, 5050, 7777, ranks - 1}) {
      worst = std::max(worst, seconds_of([&] {
                         planned = plan_pencils(kind, from, to, {rank, ranks});
                       }));
    }
    std::printf("%-40s %6.1f ms, %4zu peers, workspace %5.1f MB\n", name, 1e3 * worst,
                planned.peers, 1e-6 * static_cast<double>(planned.workspace_bytes));
  };
  measure("z to y pencils in place", BoxRequest::Kind::in_place, z, y);
  measure("y to x pencils in place, x made fastest", BoxRequest::Kind::in_place, y, x);
  measure("z to y pencils as a copy", BoxRequest::Kind::copy, z, y);
  std::printf("\n");
}

}  // namespace layout::bench
