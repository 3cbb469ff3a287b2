#include "files/records.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace apps {
namespace {

constexpr std::size_t most_stretches = 4096;

// Zeros are a chain of empty records, which a guess need not follow through a whole file.
constexpr std::int64_t most_guessed_empty_records = 1000;

/// Reads a file through a buffer, so that short records do not cost a system call each.
class Window {
 public:
  explicit Window(const InputFile& file) : file_(file) {}

  void read(std::int64_t position, void* data, std::int64_t bytes) {
    if (position < begin_ || position + bytes > end_) {
      if (bytes >= capacity / 2 || position + bytes > file_.file_bytes()) {
        return file_.read(position, data, bytes);
      }
      begin_ = position;
      end_ = std::min(position + capacity, file_.file_bytes());
      file_.read(begin_, buffer_, end_ - begin_);
    }
    std::memcpy(data, buffer_ + (position - begin_), static_cast<std::size_t>(bytes));
  }

  std::int64_t marker(std::int64_t position, const Markers& markers) {
    unsigned char bytes[8];
    read(position, bytes, markers.bytes);
    if (!markers.big_endian) std::reverse(bytes, bytes + markers.bytes);
    std::uint64_t value = bytes[0] < 0x80 ? 0 : ~std::uint64_t{0};
    for (int k = 0; k < markers.bytes; ++k) value = value << 8 | bytes[k];
    return static_cast<std::int64_t>(value);
  }

 private:
  static constexpr std::int64_t capacity = 8 << 10;

  const InputFile& file_;
  std::int64_t begin_ = 0, end_ = 0;
  char buffer_[capacity];
};

/// Steps through the sub-records of a file, and checks both markers of each.
class Chain {
 public:
  Chain(const InputFile& file, const Markers& markers)
      : window_(file), markers_(markers), size_(file.file_bytes()) {}

  /// False at the end of the file, or at a fault.
  bool next() {
    const bool resumes = goes_on_;
    position_ = end_;
    if (position_ == size_ && !resumes) return false;
    if (!resumes) ++record_;
    const std::int64_t room = size_ - position_ - 2 * std::int64_t{markers_.bytes};
    if (room < 0) return broken("is cut short by the end of the file");
    const std::int64_t head = window_.marker(position_, markers_);
    if (head > room || head < -room) {
      return broken("has the marker " + std::to_string(head) + ", but only " +
                    std::to_string(room) + " bytes are left for it");
    }
    goes_on_ = head < 0;
    length_ = std::abs(head);
    const std::int64_t tail = window_.marker(position_ + markers_.bytes + length_, markers_);
    if (tail != (resumes ? -length_ : length_)) {
      return broken("begins with the marker " + std::to_string(head) + " and ends with " +
                    std::to_string(tail));
    }
    end_ = position_ + length_ + 2 * std::int64_t{markers_.bytes};
    return true;
  }

  std::int64_t record() const { return record_; }
  std::int64_t position() const { return position_; }
  std::int64_t length() const { return length_; }
  bool ends_record() const { return !goes_on_; }
  const std::string& fault() const { return fault_; }

 private:
  bool broken(const std::string& how) {
    fault_ = "with " + describe(markers_) + ", record " + std::to_string(record_) + " at byte " +
             std::to_string(position_) + " " + how;
    return false;
  }

  Window window_;
  Markers markers_;
  std::int64_t size_;
  std::int64_t record_ = 0, position_ = 0, length_ = 0, end_ = 0;
  bool goes_on_ = false;
  std::string fault_;
};

std::runtime_error unreadable(const InputFile& file, const std::string& cause) {
  return std::runtime_error("cannot read " + file.path() + " as Fortran records: " + cause);
}

/// How far a file is a chain with one kind of markers.
struct Attempt {
  Markers markers;
  std::int64_t reached = 0, payload = 0;
  std::string fault;
};

/// One for each kind of markers. The whole chains come first, then those that get furthest.
std::vector<Attempt> attempts(const InputFile& file, bool guessing) {
  constexpr bool native = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
  std::vector<Attempt> all;
  for (const Markers markers : {Markers{4, native}, {4, !native}, {8, native}, {8, !native}}) {
    Chain chain(file, markers);
    std::int64_t payload = 0, empty = 0;
    const auto is_zeros = [&] { return guessing && empty > most_guessed_empty_records; };
    while (!is_zeros() && chain.next()) {
      payload += chain.length();
      empty = chain.length() == 0 ? empty + 1 : 0;
    }
    all.push_back({markers, chain.position(), payload, is_zeros() ? "zeros" : chain.fault()});
  }
  std::stable_sort(all.begin(), all.end(), [](const Attempt& a, const Attempt& b) {
    return std::pair(a.fault.empty(), a.reached) > std::pair(b.fault.empty(), b.reached);
  });
  all[0].markers.either_order = all[1].fault.empty();
  return all;
}

}  // namespace

Markers require_records(const InputFile& file) {
  const std::vector<Attempt> all = attempts(file, false);
  if (!all[0].fault.empty()) {
    throw unreadable(file, all[0].fault + (all[0].reached > 0
                                               ? ""
                                               : ", and no other markers fit; a file of stream or "
                                                 "direct access has none, and needs no --records"));
  }
  for (const Attempt& other : all) {
    if (!other.fault.empty() || other.payload == all[0].payload) continue;
    throw unreadable(file, "both " + describe(all[0].markers) + " and " + describe(other.markers) +
                               " fit it, and give different data");
  }
  return all[0].markers;
}

std::optional<Markers> find_records(const InputFile& file) {
  const Attempt best = attempts(file, true)[0];
  return best.fault.empty() && best.payload > 0 ? std::optional(best.markers) : std::nullopt;
}

std::string describe(const Markers& markers) {
  const char* order = markers.big_endian ? " big-endian" : " little-endian";
  return std::to_string(markers.bytes) + "-byte" + (markers.either_order ? "" : order) + " markers";
}

void for_each_record_run(const InputFile& file, const Markers& markers,
                         const std::function<void(const RecordRange&, std::int64_t)>& visit) {
  Chain chain(file, markers);
  RecordRange run;
  std::int64_t bytes = 0, each = 0;
  while (chain.next()) {
    bytes += chain.length();
    if (!chain.ends_record()) continue;
    if (run.last && bytes != each) {
      visit(run, each);
      run.first = chain.record();
    }
    run.last = chain.record();
    each = bytes;
    bytes = 0;
  }
  if (run.last) visit(run, each);
}

Payload::Payload(const InputFile& file, const Markers& markers, const RecordRange& range)
    : file_(file), markers_(markers) {
  Chain chain(file, markers);
  while (chain.next() && chain.record() <= range.last.value_or(chain.record())) {
    if (chain.record() >= range.first) add(chain.position(), chain.length());
  }
  if (!chain.fault().empty()) throw unreadable(file, chain.fault());
  if (const std::int64_t wanted = range.last.value_or(range.first); chain.record() < wanted) {
    throw unreadable(file, "there is no record " + std::to_string(wanted) + ", as it has " +
                               std::to_string(chain.record()) + "; --info lists them");
  }
}

void Payload::add(std::int64_t position, std::int64_t length) {
  if (parts_ % parts_per_stretch_ != 0) {
    if (stretches_.back().length != length) stretches_.back().length = 0;
  } else {
    if (stretches_.size() == most_stretches) {
      for (std::size_t k = 0; k < most_stretches; k += 2) {
        if (stretches_[k].length != stretches_[k + 1].length) stretches_[k].length = 0;
        stretches_[k / 2] = stretches_[k];
      }
      stretches_.resize(most_stretches / 2);
      parts_per_stretch_ *= 2;
    }
    stretches_.push_back({bytes_, position, length});
  }
  ++parts_;
  bytes_ += length;
}

void Payload::read(std::int64_t offset, void* data, std::int64_t bytes) const {
  if (bytes == 0) return;
  const std::int64_t both_markers = 2 * std::int64_t{markers_.bytes};
  const Stretch& stretch = *std::prev(std::partition_point(
      stretches_.begin(), stretches_.end(), [&](const Stretch& s) { return s.offset <= offset; }));
  std::int64_t position = stretch.position;
  std::int64_t skipped = offset - stretch.offset;
  if (stretch.length > 0) {
    position += skipped / stretch.length * (stretch.length + both_markers);
    skipped %= stretch.length;
  }
  Window window(file_);
  for (std::int64_t done = 0; done < bytes;) {
    const std::int64_t head = window.marker(position, markers_);
    if (head > file_.file_bytes() || head < -file_.file_bytes()) {
      throw unreadable(file_, "it was changed while open");
    }
    const std::int64_t length = std::abs(head);
    if (const std::int64_t count = std::min(length - skipped, bytes - done); count > 0) {
      window.read(position + markers_.bytes + skipped, static_cast<char*>(data) + done, count);
      done += count;
    }
    skipped = std::max<std::int64_t>(skipped - length, 0);
    position += length + both_markers;
  }
}

}  // namespace apps
