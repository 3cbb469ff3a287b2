#include <benchmarks/peers.hpp>

#include <dlfcn.h>
#include <fftw3.h>
#ifdef LAYOUT_BENCH_LIBXSMM
#include <libxsmm.h>
#endif

#include <array>
#include <climits>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace layout::bench {
namespace {

template <class Function>
Function* find_function(const std::vector<std::string>& libraries, const std::string& name) {
  for (const std::string& library : libraries) {
    if (void* handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL)) {
      return reinterpret_cast<Function*>(dlsym(handle, name.c_str()));
    }
  }
  return nullptr;
}

bool is_matrix_of_doubles(const Case& c) {
  return c.is_matrix() && c.element_bytes == sizeof(double);
}

/// Floats, doubles or complex doubles.
bool is_matrix_of_numbers(const Case& c) {
  return c.is_matrix() && (c.element_bytes == 4 || c.element_bytes == 8 || c.element_bytes == 16);
}

struct ComplexDouble {
  double real;
  double imaginary = 0;
};

/// Also makes MKL share our OpenMP threads, which must be said before it is loaded.
std::vector<std::string> mkl_libraries() {
  setenv("MKL_THREADING_LAYER", "GNU", 0);
  return {"libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2"};
}

/// A transform of rank 0 with these loops is a transpose.
void fftw_transpose(const Case& c, std::byte* array, std::byte* /*output*/) {
  const auto rows = static_cast<std::ptrdiff_t>(c.extents[0]);
  const auto cols = static_cast<std::ptrdiff_t>(c.extents[1]);
  const fftw_iodim64 loops[] = {{rows, cols, 1}, {cols, 1, rows}};
  auto* data = reinterpret_cast<double*>(array);
  fftw_plan plan = fftw_plan_guru64_r2r(0, nullptr, 2, loops, data, data, nullptr, FFTW_ESTIMATE);
  if (plan == nullptr) throw std::runtime_error("FFTW has no plan for " + c.name());
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}

void add_openblas(std::vector<Method>& methods) {
  // Its imatcopy uses one thread, and its idle pool would spin beside the other methods.
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
  auto* imatcopy = find_function<void(int, int, int, int, double, double*, int, int)>(
      {"libopenblas.so.0"}, "cblas_dimatcopy");
  if (imatcopy == nullptr) return;
  const auto applies = [](const Case& c) {
    return is_matrix_of_doubles(c) && c.elements() <= INT_MAX &&
           // Debian's version allocates the square of the longer side.
           std::max(c.extents[0], c.extents[1]) <= 20'000;
  };
  const auto run = [imatcopy](const Case& c, std::byte* array, std::byte* /*output*/) {
    constexpr int row_major = 101;
    constexpr int transposed = 112;
    const auto rows = static_cast<int>(c.extents[0]);
    const auto cols = static_cast<int>(c.extents[1]);
    imatcopy(row_major, transposed, rows, cols, 1, reinterpret_cast<double*>(array), cols, rows);
  };
  methods.push_back({"openblas", Method::in_place, applies, run});
}

/// MKL's functions for numbers of type `Number`, whose names have the letter `letter`.
template <class Number>
struct MklCalls {
  using Size = std::size_t;

  explicit MklCalls(const std::string& letter)
      : imatcopy(find_function<Imatcopy>(mkl_libraries(), "MKL_" + letter + "imatcopy")),
        omatcopy(find_function<Omatcopy>(mkl_libraries(), "MKL_" + letter + "omatcopy")) {}

  /// In place if `output` is null.
  void transpose(const Case& c, std::byte* array, std::byte* output) const {
    const Size rows = c.extents[0];
    const Size cols = c.extents[1];
    auto* from = reinterpret_cast<Number*>(array);
    if (output == nullptr) return imatcopy('R', 'T', rows, cols, Number{1}, from, cols, rows);
    omatcopy('R', 'T', rows, cols, Number{1}, from, cols, reinterpret_cast<Number*>(output), rows);
  }

  using Imatcopy = void(char, char, Size, Size, Number, Number*, Size, Size);
  using Omatcopy = void(char, char, Size, Size, Number, const Number*, Size, Number*, Size);
  Imatcopy* imatcopy;
  Omatcopy* omatcopy;
};

void add_mkl(std::vector<Method>& methods) {
  const MklCalls<float> floats("S");
  const MklCalls<double> doubles("D");
  const MklCalls<ComplexDouble> complex("Z");
  if (doubles.imatcopy == nullptr || doubles.omatcopy == nullptr) return;
  const auto copy = [=](const Case& c, std::byte* array, std::byte* output) {
    if (c.element_bytes == 4) return floats.transpose(c, array, output);
    if (c.element_bytes == 8) return doubles.transpose(c, array, output);
    complex.transpose(c, array, output);
  };
  const auto in_place = [copy](const Case& c, std::byte* array, std::byte* /*output*/) {
    copy(c, array, nullptr);
  };
  methods.push_back({"mkl", Method::in_place, is_matrix_of_numbers, in_place});
  methods.push_back({"omatcopy", Method::out_of_place, is_matrix_of_numbers, copy});
}

/// Debian has it only as a static library, so it is linked where CMake finds it. Its matrices are
/// column-major, its calls use one thread, and in place it takes only squares.
void add_libxsmm([[maybe_unused]] std::vector<Method>& methods) {
#ifdef LAYOUT_BENCH_LIBXSMM
  const auto applies = [](const Case& c) {
    return is_matrix_of_numbers(c) && c.bytes() <= INT_MAX;
  };
  const auto copy = [](const Case& c, std::byte* array, std::byte* output) {
    const auto rows = static_cast<libxsmm_blasint>(c.extents[0]);
    const auto cols = static_cast<libxsmm_blasint>(c.extents[1]);
    libxsmm_otrans(output, array, static_cast<unsigned>(c.element_bytes), cols, rows, cols, rows);
  };
  const auto in_place = [](const Case& c, std::byte* array, std::byte* /*output*/) {
    const auto side = static_cast<libxsmm_blasint>(c.extents[0]);
    libxsmm_itrans(array, static_cast<unsigned>(c.element_bytes), side, side, side);
  };
  const auto is_square = [applies](const Case& c) {
    return applies(c) && c.extents[0] == c.extents[1];
  };
  methods.push_back({"itrans", Method::in_place, is_square, in_place});
  methods.push_back({"otrans", Method::out_of_place, applies, copy});
#endif
}

/// HPTT's C function for floats or doubles, which plans with ESTIMATE and then runs.
template <class Number>
std::function<void(const Case&, std::byte*, std::byte*)> hptt_call(const std::string& letter) {
  auto* transpose = find_function<void(const int*, int, Number, const Number*, const int*,
                                       const int*, Number, Number*, const int*, int, int)>(
      {"libhptt.so"}, letter + "TensorTranspose");
  if (transpose == nullptr) return nullptr;
  return [transpose](const Case& c, std::byte* array, std::byte* output) {
    // Its axis 0 is the contiguous one.
    const auto rank = static_cast<int>(c.axes.size());
    const std::vector<int> extents(c.extents.rbegin(), c.extents.rend());
    std::vector<int> axes(c.axes.rbegin(), c.axes.rend());
    for (int& axis : axes) axis = rank - 1 - axis;
    transpose(axes.data(), rank, 1, reinterpret_cast<Number*>(array), extents.data(), nullptr, 0,
              reinterpret_cast<Number*>(output), nullptr, thread_count(), 0);
  };
}

void add_hptt(std::vector<Method>& methods) {
  const auto floats = hptt_call<float>("s");
  const auto doubles = hptt_call<double>("d");
  if (!floats || !doubles) return;
  const auto applies = [](const Case& c) {
    return (c.element_bytes == 4 || c.element_bytes == 8) && c.elements() <= INT_MAX;
  };
  const auto run = [floats, doubles](const Case& c, std::byte* array, std::byte* output) {
    (c.element_bytes == 4 ? floats : doubles)(c, array, output);
  };
  methods.push_back({"hptt", Method::out_of_place, applies, run});
}

}  // namespace

std::map<std::string, std::string> peer_versions() {
  std::map<std::string, std::string> versions{{"FFTW", fftw_version}};
  if (hptt_call<float>("s")) versions["HPTT"] = "which reports no version";
  if (auto* describe = find_function<void(char*, int)>(mkl_libraries(), "MKL_Get_Version_String")) {
    std::array<char, 200> text{};
    describe(text.data(), static_cast<int>(text.size()) - 1);
    versions["MKL"] = text.data();
  }
#ifdef LAYOUT_BENCH_LIBXSMM
  versions["libxsmm"] = LIBXSMM_VERSION;
#endif
  return versions;
}

std::vector<Method> installed_peers() {
  std::vector<Method> methods{{"fftw", Method::in_place, is_matrix_of_doubles, fftw_transpose}};
  add_openblas(methods);
  add_mkl(methods);
  add_hptt(methods);
  return methods;
}

std::vector<Method> small_matrix_peers() {
  std::vector<Method> methods;
  add_mkl(methods);
  add_libxsmm(methods);
  return methods;
}

Method plugin_peer(const std::string& path) {
  auto* peer =
      find_function<bool(int, const std::size_t*, const int*, std::size_t, const void*, void*,
                         int)>({std::filesystem::absolute(path)}, "layout_bench_peer");
  if (peer == nullptr) {
    throw std::invalid_argument("'" + path + "' is not a library that exports layout_bench_peer");
  }
  const auto call = [peer](const Case& c, std::byte* array, std::byte* output) {
    return peer(static_cast<int>(c.axes.size()), c.extents.data(), c.axes.data(), c.element_bytes,
                array, output, thread_count());
  };
  return {std::filesystem::path(path).stem(), Method::out_of_place,
          [call](const Case& c) { return call(c, nullptr, nullptr); }, call};
}

}  // namespace layout::bench
