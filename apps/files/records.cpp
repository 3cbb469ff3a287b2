#include "files/records.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace apps {
namespace {

constexpr std::size_t most_stretches = 4096;

constexpr const char* changed_while_open = "it was changed while open";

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
    if (room < 0) return broken("is cut short by the end of the file", true);
    const std::int64_t head = window_.marker(position_, markers_);
    if (head > room || head < -room) {
      return broken("has the marker " + std::to_string(head) + ", but only " +
                        std::to_string(room) + " bytes are left for it",
                    true);
    }
    // gfortran leaves 0 for the first marker until the record is complete. If zeros follow in the
    // data, an incomplete record looks like empty ones and then nonsense.
    const bool may_be_incomplete = head == 0 || (position_ > 0 && length_ == 0);
    goes_on_ = head < 0;
    length_ = std::abs(head);
    const std::int64_t tail = window_.marker(position_ + markers_.bytes + length_, markers_);
    if (tail != (resumes ? -length_ : length_)) {
      return broken("begins with the marker " + std::to_string(head) + " and ends with " +
                        std::to_string(tail),
                    may_be_incomplete);
    }
    end_ = position_ + length_ + 2 * std::int64_t{markers_.bytes};
    return true;
  }

  std::int64_t record() const { return record_; }
  std::int64_t position() const { return position_; }
  std::int64_t length() const { return length_; }
  bool ends_record() const { return !goes_on_; }
  const std::string& fault() const { return fault_; }
  /// Whether a writer that stopped inside the record explains the fault.
  bool is_cut() const { return is_cut_; }

 private:
  bool broken(const std::string& how, bool is_cut) {
    is_cut_ = is_cut;
    fault_ = "with " + describe(markers_) + ", record " + std::to_string(record_) + " at byte " +
             std::to_string(position_) + " " + how;
    return false;
  }

  Window window_;
  Markers markers_;
  std::int64_t size_;
  std::int64_t record_ = 0, position_ = 0, length_ = 0, end_ = 0;
  bool goes_on_ = false, is_cut_ = false;
  std::string fault_;
};

std::runtime_error unreadable(const InputFile& file, const std::string& cause) {
  return std::runtime_error("cannot read " + file.path() + " as Fortran records: " + cause);
}

/// How far a file is a chain with one kind of markers.
struct Attempt {
  Records records;
  std::int64_t reached = 0, payload = 0;  ///< Where it ends, and the data of its whole records.
  bool starts_with_data = false;
  std::string fault = {};

  auto merit() const { return std::pair(fault.empty(), reached); }
  bool is_usable() const { return fault.empty() || (records.is_cut && payload > 0); }
};

Attempt attempt(const InputFile& file, const Markers& markers, bool guessing) {
  Attempt found{{markers}};
  Chain chain(file, markers);
  for (std::int64_t payload = 0, empty = 0; chain.next();) {
    payload += chain.length();
    empty = chain.length() == 0 ? empty + 1 : 0;
    if (chain.position() == 0) found.starts_with_data = payload > 0;
    if (guessing && !found.starts_with_data && empty > most_guessed_empty_records) {
      found.fault = "zeros";
      return found;
    }
    if (!chain.ends_record()) continue;
    found.records.whole = chain.record();
    found.payload = payload;
  }
  found.reached = chain.position();
  found.records.is_cut = chain.is_cut();
  found.fault = chain.fault();
  return found;
}

/// One for each kind of markers. The whole chains come first, then those that get furthest.
std::vector<Attempt> attempts(const InputFile& file, bool guessing) {
  constexpr bool native = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
  std::vector<Attempt> all;
  for (const Markers markers : {Markers{4, native}, {4, !native}, {8, native}, {8, !native}}) {
    all.push_back(attempt(file, markers, guessing));
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Attempt& a, const Attempt& b) { return a.merit() > b.merit(); });
  all[0].records.markers.either_order = all[1].merit() == all[0].merit();
  return all;
}

/// The last record of a range, which the file must have.
std::int64_t checked_last(const InputFile& file, const Records& records, const RecordRange& range) {
  const std::int64_t end = std::max(range.last.value_or(records.whole), range.first);
  const std::int64_t last = end - (end - range.first) % range.step;
  if (records.is_cut && (!range.last || last > records.whole)) {
    throw unreadable(file, describe_cut(records) + "; give --records an end among those");
  }
  if (last > records.whole) {
    throw unreadable(file, "there is no record " + std::to_string(last) + ", as it has " +
                               std::to_string(records.whole) + "; --info lists them");
  }
  return last;
}

}  // namespace

Records require_records(const InputFile& file) {
  const std::vector<Attempt> all = attempts(file, false);
  const Attempt& best = all[0];
  if (!best.is_usable()) {
    constexpr const char* advice =
        ", and no other markers fit; a file of stream or direct access has none, so replace "
        "--records with --input-order F, and give a type such as '>f8' if it is big-endian";
    throw unreadable(file, best.fault + (best.payload > 0 ? "" : advice));
  }
  for (const Attempt& other : all) {
    if (other.merit() != best.merit() || other.payload == best.payload) continue;
    throw unreadable(file, "both " + describe(best.records.markers) + " and " +
                               describe(other.records.markers) +
                               " fit it, and give different data");
  }
  return best.records;
}

std::optional<Records> find_records(const InputFile& file) {
  const Attempt best = attempts(file, true)[0];
  const bool convinces =
      best.is_usable() && (best.records.is_cut ? best.starts_with_data : best.payload > 0);
  return convinces ? std::optional(best.records) : std::nullopt;
}

std::string describe_cut(const Records& records) {
  const std::string whole = std::to_string(records.whole);
  return "record " + std::to_string(records.whole + 1) + " is cut short, and " +
         (records.whole == 1 ? "record 1 is whole" : "records 1-" + whole + " are whole");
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

Payload::Payload(const InputFile& file, const Records& records,
                 const std::vector<RecordRange>& ranges)
    : file_(file), markers_(records.markers) {
  std::optional<Chain> chain;
  for (const RecordRange& range : ranges) {
    const std::int64_t last = checked_last(file, records, range);
    if (!chain || chain->record() >= range.first) chain.emplace(file, markers_);
    RangeIndex index{2 * std::max<std::size_t>(most_stretches / 2 / ranges.size(), 1)};
    while (chain->record() < last || !chain->ends_record()) {
      if (!chain->next()) throw unreadable(file, changed_while_open);
      if (chain->record() < range.first || (chain->record() - range.first) % range.step != 0) {
        continue;
      }
      index.add({bytes_, chain->position(), range.step == 1 ? chain->length() : 0, range.step});
      bytes_ += chain->length();
    }
    stretches_.insert(stretches_.end(), index.stretches.begin(), index.stretches.end());
  }
}

void Payload::RangeIndex::add(const Stretch& part) {
  if (parts++ % parts_per_stretch != 0) {
    if (stretches.back().length != part.length) stretches.back().length = 0;
    return;
  }
  if (stretches.size() == capacity) {
    for (std::size_t k = 0; k < capacity; k += 2) {
      if (stretches[k].length != stretches[k + 1].length) stretches[k].length = 0;
      stretches[k / 2] = stretches[k];
    }
    stretches.resize(capacity / 2);
    parts_per_stretch *= 2;
  }
  stretches.push_back(part);
}

void Payload::read(std::int64_t offset, void* data, std::int64_t bytes) const {
  const std::int64_t both_markers = 2 * std::int64_t{markers_.bytes};
  Window window(file_);
  for (std::int64_t done = 0; done < bytes;) {
    const auto next =
        std::partition_point(stretches_.begin(), stretches_.end(),
                             [&](const Stretch& s) { return s.offset <= offset + done; });
    const Stretch& stretch = *std::prev(next);
    const std::int64_t end =
        next == stretches_.end() ? bytes : std::min(bytes, next->offset - offset);
    std::int64_t position = stretch.position;
    std::int64_t skipped = offset + done - stretch.offset;
    if (stretch.length > 0) {
      position += skipped / stretch.length * (stretch.length + both_markers);
      skipped %= stretch.length;
    }
    for (std::int64_t record = 0; done < end;) {
      const std::int64_t head = window.marker(position, markers_);
      if (head > file_.file_bytes() || head < -file_.file_bytes()) {
        throw unreadable(file_, changed_while_open);
      }
      const std::int64_t wanted = record % stretch.step == 0 ? std::abs(head) : 0;
      if (const std::int64_t count = std::min(wanted - skipped, end - done); count > 0) {
        window.read(position + markers_.bytes + skipped, static_cast<char*>(data) + done, count);
        done += count;
      }
      skipped = std::max<std::int64_t>(skipped - wanted, 0);
      position += std::abs(head) + both_markers;
      if (head >= 0) ++record;
    }
  }
}

}  // namespace apps
