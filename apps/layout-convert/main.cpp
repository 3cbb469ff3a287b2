#include "common/kokkos_session.hpp"
#include "common/memory.hpp"
#include "common/program.hpp"
#include "files/output_file.hpp"
#include "layout-convert/budget.hpp"
#include "layout-convert/input.hpp"
#include "layout-convert/passes.hpp"

#include <layout/layout.hpp>

#include <cstdio>

namespace apps::convert {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;

layout::Plan<Host> plan_tile(const Extents& tile, const Movement& movement, const Route& route) {
  const layout::RawShape shape{std::vector<std::size_t>(tile.begin(), tile.end() - 1),
                               static_cast<std::size_t>(tile.back())};
  layout::Options options;
  if (route.workspace) options.workspace_limit = static_cast<std::size_t>(*route.workspace);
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

/// Returns whether the input has records.
bool print_records(const Request& request) {
  const InputFile file(request.input);
  const std::optional<Records> records = records_of(file, request);
  if (!records) return false;
  print_entry("records", "Fortran sequential unformatted, " + describe(records->markers));
  for_each_record_run(file, records->markers, [](const RecordRange& run, Index bytes) {
    const bool several = run.last != run.first;
    print_entry("", std::to_string(run.first) + (several ? "-" + std::to_string(*run.last) : "") +
                        ": " + std::to_string(bytes) + (several ? " bytes each" : " bytes"));
  });
  if (records->is_cut) print_entry("", describe_cut(*records));
  return true;
}

void print_info(const Request& request, const npy::Header& input, const Conversion& conversion,
                const Route& route) {
  const std::string format = request.records     ? "records"
                             : request.raw_input ? "raw binary"
                                                 : "format " + std::to_string(input.version) + ".0";
  print_entry("input",
              describe_shape(input) + ", " + format_bytes(input.data_bytes()) + ", " + format);
  print_entry("type", npy::describe_type(input) + ", " + format_bytes(input.type.bytes) + " each");
  print_entry("output",
              describe_shape(conversion.output) + (request.raw_output ? ", raw binary" : ""));
  print_entry("plan", describe(route, conversion.movement));
  Index memory = route.buffer_bytes() + route.staging;
  if (route.tile.size() > 1) {
    const auto plan = plan_tile(route.tile, conversion.movement, route);
    print_entry("steps", plan.describe());
    memory += static_cast<Index>(plan.workspace_bytes());
  }
  print_entry("memory", format_bytes(memory) + " for data");
}

void run(const Request& request, int argc, const char* const* argv) {
  if (request.info && print_records(request) && !request.raw_input) return;
  const std::unique_ptr<const npy::Reader> reader = open_input(request);
  const npy::Reader& input = *reader;
  const Conversion conversion = resolve(request, input.header());
  const Movement& movement = conversion.movement;
  std::optional<OutputFile> output;
  if (!request.info) {
    input.check_replaceable_by(*request.output);
    output.emplace(*request.output, request.raw_output ? "" : npy::format_header(conversion.output),
                   conversion.output.data_bytes());
    check_extension(request);
  }
  input.mention_doubts();

  release_freed_memory_eagerly();
  const KokkosSession kokkos(argc, argv, request.threads);
  const Workers workers = host_workers();
  const Route route =
      choose_route(movement, memory_for_data(request.memory_limit, movement, workers.count));
  if (request.info) {
    print_info(request, input.header(), conversion, route);
    return;
  }

  log_debug("threads: " + std::to_string(workers.count));
  log_debug(describe(route, movement));
  const auto permute = [&](std::byte* data, const Extents& tile) {
    plan_tile(tile, movement, route).run(data);
    Host().fence();
  };
  run_passes(movement, route, input, *output, permute, workers);
  log_debug("peak resident bytes: " + std::to_string(peak_resident_bytes()));
  {
    const Progress progress("saving");
    output->commit();
  }
  mention_plain_copy(request, input.header(), conversion);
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
