#include "common/kokkos_session.hpp"
#include "common/memory.hpp"
#include "common/program.hpp"
#include "layout-convert/passes.hpp"

#include <layout/layout.hpp>

#include <cstdio>

namespace apps::convert {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;

// What becomes resident later apart from the buffers: code not yet run, and threads' stacks.
constexpr Index growth_bytes = 2 << 20;
constexpr Index growth_bytes_per_thread = 64 << 10;

// Buffers are not squeezed below this to make room for the program itself.
constexpr Index useful_memory = 1 << 20;

// The memory for data. The limit covers the whole process, so the program's own share comes off.
std::optional<Index> memory_for_data(const Request& request, Index array_bytes, int threads) {
  if (!request.memory_limit) {
    const Index available = available_bytes();
    if (array_bytes < available / 10 * 9) return std::nullopt;
    log_info("the array does not fit the available " + format_bytes(available) +
             " of memory; working out of core");
    return std::max(available / 2, useful_memory);
  }
  const Index limit = *request.memory_limit;
  const Index program = resident_bytes() + growth_bytes + threads * growth_bytes_per_thread;
  if (limit - program >= useful_memory) return limit - program;
  log_warning("the program itself takes about " + format_bytes(program) +
              ", so a limit this low holds for its buffers only");
  return std::min(limit, useful_memory);
}

layout::Plan<Host> plan_tile(const Extents& tile, const Movement& movement,
                             const Schedule& schedule) {
  const layout::RawShape shape{std::vector<std::size_t>(tile.begin(), tile.end() - 1),
                               static_cast<std::size_t>(tile.back())};
  layout::Options options;
  if (schedule.workspace) options.workspace_limit = static_cast<std::size_t>(*schedule.workspace);
  return layout::Plan<Host>(
      Host(), shape, std::vector<int>(movement.axes.begin(), movement.axes.end() - 1), options);
}

// Every line of `text` is indented past the labels.
void print_entry(const char* label, std::string_view text) {
  for (; !text.empty(); label = "") {
    const std::size_t length = std::min(text.find('\n'), text.size());
    std::printf("%-8s%.*s\n", label, static_cast<int>(length), text.data());
    text.remove_prefix(std::min(length + 1, text.size()));
  }
}

std::string describe_shape(const npy::Header& header) {
  return "shape " + npy::format_shape(header.shape) +
         (header.fortran_order ? ", Fortran order" : ", C order");
}

void print_info(const npy::Header& input, const Conversion& conversion, const Schedule& schedule) {
  print_entry("input", describe_shape(input) + ", " + format_bytes(input.data_bytes()) +
                           ", format " + std::to_string(input.version) + ".0");
  print_entry("type", npy::describe_type(input) + ", " + format_bytes(input.type.bytes) + " each");
  print_entry("output", describe_shape(conversion.output));
  print_entry("plan", describe(schedule, conversion.movement));
  Index memory = schedule.buffer_bytes() + schedule.staging;
  if (schedule.tile.size() > 1) {
    const auto plan = plan_tile(schedule.tile, conversion.movement, schedule);
    print_entry("steps", plan.describe());
    memory += static_cast<Index>(plan.workspace_bytes());
  }
  print_entry("memory", format_bytes(memory) + " for data");
}

void run(const Request& request, int argc, const char* const* argv) {
  const npy::Reader input(request.input);
  const Conversion conversion = resolve(request, input.header());
  const Movement& movement = conversion.movement;
  std::optional<npy::Writer> output;
  if (!request.info) {
    input.check_replaceable_by(*request.output);
    output.emplace(*request.output, conversion.output);
  }
  if (input.trailing_bytes() > 0) {
    log_warning("ignoring " + std::to_string(input.trailing_bytes()) +
                " bytes after the array in " + input.path());
  }

  release_freed_memory_eagerly();
  const KokkosSession kokkos(argc, argv);
  const Workers workers = host_workers();
  const Schedule schedule = choose_schedule(
      movement, memory_for_data(request, input.header().data_bytes(), workers.count));
  if (request.info) {
    print_info(input.header(), conversion, schedule);
    return;
  }

  log_debug(describe(schedule, movement));
  const auto permute = [&](std::byte* data, const Extents& tile) {
    plan_tile(tile, movement, schedule).run(data);
    Host().fence();
  };
  run_passes(movement, schedule, input, *output, permute, workers);
  const Progress progress("saving");
  output->commit();
  log_debug("peak resident bytes: " + std::to_string(peak_resident_bytes()));
}

}  // namespace
}  // namespace apps::convert

int main(int argc, char** argv) {
  return apps::run_program("layout-convert", [&] {
    if (const auto request = apps::convert::parse_request(argc, argv)) {
      apps::convert::run(*request, argc, argv);
    }
    return 0;
  });
}
