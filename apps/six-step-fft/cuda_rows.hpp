#pragma once

#include <Kokkos_Core.hpp>

#ifdef KOKKOS_ENABLE_CUDA

#include "common/program.hpp"
#include "common/workers.hpp"
#include "fft/twiddles.hpp"

#include <cufft.h>

#include <stdexcept>

namespace apps::fft {

using DevicePoint = Kokkos::complex<double>;
using DevicePolicy = Kokkos::RangePolicy<Kokkos::Cuda, Kokkos::IndexType<Index>>;

/// A cuFFT plan for some rows, on the stream of the default Kokkos::Cuda instance.
class CufftPlan {
 public:
  CufftPlan(Index rows, Index length) {
    check(cufftCreate(&handle_));
    long long points = length;
    cufftResult status = cufftSetStream(handle_, Kokkos::Cuda().cuda_stream());
    if (status == CUFFT_SUCCESS) {
      status = cufftMakePlanMany64(handle_, 1, &points, nullptr, 1, points, nullptr, 1, points,
                                   CUFFT_Z2Z, rows, &work_bytes_);
    }
    if (status != CUFFT_SUCCESS) cufftDestroy(handle_);
    check(status);
  }

  CufftPlan(const CufftPlan&) = delete;
  CufftPlan& operator=(const CufftPlan&) = delete;
  ~CufftPlan() { cufftDestroy(handle_); }

  void run(DevicePoint* rows, Direction direction) const {
    auto* data = reinterpret_cast<cufftDoubleComplex*>(rows);
    check(cufftExecZ2Z(handle_, data, data,
                       direction == Direction::forward ? CUFFT_FORWARD : CUFFT_INVERSE));
  }

  Index work_bytes() const { return static_cast<Index>(work_bytes_); }

 private:
  static void check(cufftResult status) {
    if (status == CUFFT_ALLOC_FAILED) throw std::runtime_error("out of device memory for cuFFT");
    if (status != CUFFT_SUCCESS) {
      throw std::runtime_error("cuFFT failed with status " + std::to_string(status));
    }
  }

  cufftHandle handle_ = 0;
  std::size_t work_bytes_ = 0;
};

/// One pass of row FFTs, in batches. That bounds cuFFT's work area, which can be as large as its
/// input, and lets the kernel that follows a batch find it in the L2 cache.
class CufftPass {
 public:
  CufftPass(Index rows, Index length, Direction direction)
      : rows_(rows),
        length_(length),
        batch_(std::clamp<Index>(points_per_batch / length, 1, rows)),
        direction_(direction),
        full_(batch_, length) {
    if (rows % batch_ != 0) rest_ = std::make_unique<CufftPlan>(rows % batch_, length);
  }

  /// Calls `finish(k)` on the device for each transformed point k.
  template <class Finish>
  void run(DevicePoint* data, const Finish& finish, bool finishes, Progress& progress) const {
    for (Index row = 0; row < rows_; row += batch_) {
      const Index count = std::min(batch_, rows_ - row);
      (count == batch_ ? full_ : *rest_).run(data + row * length_, direction_);
      if (finishes) {
        Kokkos::parallel_for("layout::fft::finish_rows",
                             DevicePolicy(row * length_, (row + count) * length_), finish);
        // Kokkos does not check a launch, and the spectrum would be wrong without this one.
        if (const cudaError_t error = cudaGetLastError(); error != cudaSuccess) {
          throw std::runtime_error(std::string("a kernel failed: ") + cudaGetErrorString(error));
        }
      }
      progress.advance(count * length_);
    }
    Kokkos::Cuda().fence();
  }

  Index work_bytes() const { return full_.work_bytes() + (rest_ ? rest_->work_bytes() : 0); }

 private:
  static constexpr Index points_per_batch = Index{1} << 18;

  Index rows_, length_, batch_;
  Direction direction_;
  CufftPlan full_;
  std::unique_ptr<CufftPlan> rest_;
};

struct MultiplyByTwiddle {
  DevicePoint* data;
  const DevicePoint* coarse;
  const DevicePoint* fine;
  Index length;
  int shift;

  KOKKOS_FUNCTION void operator()(Index k) const {
    const Index power = (k / length) * (k % length);
    data[k] *= coarse[power >> shift] * fine[power & ((Index{1} << shift) - 1)];
  }
};

struct MultiplyByScale {
  DevicePoint* data;
  double scale;

  KOKKOS_FUNCTION void operator()(Index k) const { data[k] *= scale; }
};

/// The two passes of row FFTs in device memory, by cuFFT. Its calls are those of HostRows.
class CudaRows {
 public:
  CudaRows(const Split& split, Direction direction, const Workers& /*host threads*/)
      : split_(split),
        scale_(scale_of(direction, split.n1 * split.n2)),
        second_(split.n1, split.n2, direction) {
    if (split.n1 == 1) return;
    first_ = std::make_unique<CufftPass>(split.n2, split.n1, direction);
    const Twiddles twiddles(split.n1 * split.n2, direction);
    shift_ = twiddles.shift();
    coarse_ = to_device(twiddles.coarse());
    fine_ = to_device(twiddles.fine());
  }

  void transform_and_twiddle(Complex* data, Progress& progress) const {
    auto* points = reinterpret_cast<DevicePoint*>(data);
    first_->run(points, MultiplyByTwiddle{points, coarse_.data(), fine_.data(), split_.n1, shift_},
                true, progress);
  }

  void transform_and_scale(Complex* data, Progress& progress) const {
    auto* points = reinterpret_cast<DevicePoint*>(data);
    second_.run(points, MultiplyByScale{points, scale_}, scale_ != 1, progress);
  }

  /// The device memory of cuFFT's work areas and the twiddle tables.
  Index device_bytes() const {
    return (first_ ? first_->work_bytes() : 0) + second_.work_bytes() +
           static_cast<Index>(coarse_.size() + fine_.size()) * point_bytes;
  }

 private:
  using Table = Kokkos::View<DevicePoint*, Kokkos::CudaSpace>;

  static Table to_device(const std::vector<Complex>& entries) {
    const Table table("layout::fft::twiddles", entries.size());
    const auto host = Kokkos::create_mirror_view(table);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      host(k) = DevicePoint(entries[k].real(), entries[k].imag());
    }
    Kokkos::deep_copy(table, host);
    return table;
  }

  Split split_;
  double scale_;
  std::unique_ptr<CufftPass> first_;
  CufftPass second_;
  int shift_ = 0;
  Table coarse_, fine_;
};

}  // namespace apps::fft

#endif
