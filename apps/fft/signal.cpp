#include "fft/signal.hpp"

#include "common/program.hpp"
#include "fft/samples.hpp"

namespace apps::fft {
namespace {

constexpr Index samples_per_chunk = Index{1} << 13;

// Ten times the accuracy that the transform promises: beyond this it is broken, not imprecise.
constexpr double largest_tone_error = 1e-13;

Index checked_size(const npy::Reader& file, const Options& options) {
  const npy::Header& header = file.header();
  const auto refuse = [&](const std::string& reason) {
    return std::runtime_error("cannot transform " + file.path() + ": " + reason);
  };
  if (header.type.kind == 'f' && header.type.bytes == 1) {
    throw refuse("its header does not say which 8-bit float it holds; save it as float32");
  }
  if (decoder_for(header.type) == nullptr) {
    throw refuse("its elements are " + npy::describe_type(header) +
                 ", not real or complex numbers");
  }
  const auto is_long = [](Index extent) { return extent > 1; };
  if (header.shape.empty() ||
      std::count_if(header.shape.begin(), header.shape.end(), is_long) > 1) {
    throw refuse("its shape is " + npy::format_shape(header.shape) +
                 " and must be 1-D, or have one long axis as (N, 1) has");
  }
  const Index size = header.data_bytes() / header.type.bytes;
  if (size == 0) throw refuse("it is empty, and an FFT needs at least one point");
  if (options.size && *options.size != size) {
    throw refuse("it has " + std::to_string(size) + " points, not the " +
                 std::to_string(*options.size) + " of --size; leave --size out");
  }
  if (options.output) file.check_replaceable_by(*options.output);
  file.mention_doubts();
  return size;
}

// The bins are irrational shares of N, so that they fall in no special row or column of any split.
std::vector<Peak> choose_tones(Index size, Direction direction) {
  std::vector<Peak> tones;
  double magnitude = direction == Direction::forward ? static_cast<double>(size) : 1;
  for (const double share : {0.14159265358979, 0.41421356237310, 0.71828182845905}) {
    const auto bin = static_cast<Index>(share * static_cast<double>(size));
    if (tones.empty() || tones.back().bin != bin) tones.push_back({bin, magnitude});
    magnitude /= 2;
  }
  return tones;
}

Index product_modulo(Index a, Index b, Index modulus) {
  __extension__ using Wide = __int128;
  return static_cast<Index>(Wide{a} * b % modulus);
}

}  // namespace

void Findings::add(const Peak& peak) {
  Peak moving = peak;
  for (Peak& held : peaks) {
    // Ties go to the lower bin, so that the order of merging does not matter.
    if (moving.magnitude > held.magnitude ||
        (moving.magnitude == held.magnitude && moving.bin < held.bin)) {
      std::swap(moving, held);
    }
  }
}

void Findings::merge(const Findings& other) {
  for (const Peak& peak : other.peaks) add(peak);
  squared_error += other.squared_error;
  not_finite += other.not_finite;
}

Signal::Signal(const Options& options)
    : direction_(options.direction), size_(options.size.value_or(default_size)) {
  if (options.input) {
    size_ = checked_size(file_.emplace(*options.input), options);
  } else {
    tones_ = choose_tones(size_, direction_);
  }
}

void Signal::fill(Complex* points, Index first, Index count, const Workers& workers) const {
  Progress progress(file_ ? "reading" : "generating", count);
  // A tone turns the opposite way to the transform that finds it.
  const Twiddles roots(file_ ? 1 : size_,
                       direction_ == Direction::forward ? Direction::inverse : Direction::forward);
  workers.for_each_chunk(count, samples_per_chunk, [&](int /*worker*/, Index offset, Index length) {
    if (file_) {
      read_samples(*file_, points + offset, first + offset, length);
    } else {
      generate(roots, points + offset, first + offset, length);
    }
    progress.advance(length);
  });
}

// A tone is one short pattern, turned a little further for each block.
void Signal::generate(const Twiddles& roots, Complex* points, Index first, Index count) const {
  constexpr Index block = 64;
  std::fill_n(points, count, Complex());
  for (const Peak& tone : tones_) {
    const auto phase = [&](Index k) { return roots(product_modulo(tone.bin, k, size_)); };
    Complex pattern[block];
    for (Index k = 0; k < block; ++k) pattern[k] = tone.magnitude / tones_[0].magnitude * phase(k);
    for (Index start = 0; start < count; start += block) {
      const Complex turn = phase(first + start);
      for (Index k = 0; k < std::min(block, count - start); ++k) {
        points[start + k] += times(turn, pattern[k]);
      }
    }
  }
}

Findings Signal::examine(const Complex* points, Index first, Index count,
                         const Workers& workers) const {
  std::vector<Findings> parts(static_cast<std::size_t>(workers.count));
  workers.for_each_chunk(count, samples_per_chunk, [&](int worker, Index offset, Index length) {
    Findings part = parts[static_cast<std::size_t>(worker)];
    for (Index k = offset; k < offset + length; ++k) {
      const Complex point = points[k];
      // An upper bound on the magnitude that spares nearly every point the square root.
      const double bound = std::abs(point.real()) + std::abs(point.imag());
      if (!is_finite(point.real()) || !is_finite(point.imag())) {
        ++part.not_finite;
      } else if (bound > part.peaks.back().magnitude) {
        part.add({first + k, std::hypot(point.real(), point.imag())});
      }
      double exact = 0;
      for (const Peak& tone : tones_) {
        if (tone.bin == first + k) exact = tone.magnitude;
      }
      part.squared_error += std::norm(point - exact);
    }
    parts[static_cast<std::size_t>(worker)] = part;
  });
  Findings findings;
  for (const Findings& part : parts) findings.merge(part);
  return findings;
}

double Signal::error(const Findings& findings) const {
  double squared_norm = 0;
  for (const Peak& tone : tones_) squared_norm += tone.magnitude * tone.magnitude;
  return std::sqrt(findings.squared_error / squared_norm);
}

void Signal::verify(const Findings& findings) const {
  for (std::size_t i = 0; i < tones_.size(); ++i) {
    if (findings.peaks[i].bin != tones_[i].bin) {
      throw std::runtime_error("the result is wrong: the tone at bin " +
                               std::to_string(tones_[i].bin) + " was not found");
    }
  }
  if (tones_.empty()) return;
  if (findings.not_finite > 0 || !is_finite(findings.squared_error) ||
      error(findings) > largest_tone_error) {
    throw std::runtime_error("the result is wrong: it is not the exact transform of the tones");
  }
}

std::string Signal::result_header() const {
  npy::Header header;
  header.type = {std::string("'") + npy::native_order + "c16'", point_bytes, 'c'};
  header.shape = file_ ? file_->header().shape : std::vector<Index>{size_};
  return npy::format_header(header);
}

}  // namespace apps::fft
