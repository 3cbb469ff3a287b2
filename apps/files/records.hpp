#pragma once

#include "files/data_file.hpp"

#include <functional>
#include <optional>
#include <vector>

// Fortran's sequential unformatted files. A record is one or more sub-records, each between two
// markers that give its length. The first is negative if the record goes on after this sub-record,
// and the second if it began before.
namespace apps {

struct Markers {
  int bytes = 4;
  bool big_endian = false;
  bool either_order = false;  ///< Every marker reads the same backwards.
};

/// What a walk through all of a file has found.
struct Records {
  Markers markers;
  std::int64_t whole = 0;  ///< The number of complete records.
  bool is_cut = false;     ///< An incomplete one follows them, as when the writer was killed.
};

/// Throws unless the file is a chain of records, and says where the chain breaks.
Records require_records(const InputFile& file);

/// The same for a file that may be anything. One that is mostly zeros does not count.
std::optional<Records> find_records(const InputFile& file);

/// For example "record 9 is cut short, and records 1-8 are whole".
std::string describe_cut(const Records& records);

/// For example "4-byte little-endian markers".
std::string describe(const Markers& markers);

/// Records are counted from 1.
struct RecordRange {
  std::int64_t first = 1;
  std::optional<std::int64_t> last;  ///< By default the file's last.
  std::int64_t step = 1;
};

/// Calls `visit(records, bytes of each)` for each run of whole records of one length.
void for_each_record_run(const InputFile& file, const Markers& markers,
                         const std::function<void(const RecordRange&, std::int64_t)>& visit);

/// The contents of some records, end to end in the order of their ranges. Its memory does not grow
/// with the length of a range.
class Payload {
 public:
  /// Throws if the file has too few records, or if a range has no end and the file is cut short.
  Payload(const InputFile& file, const Records& records, const std::vector<RecordRange>& ranges);

  std::int64_t bytes() const { return bytes_; }

  /// Several threads may read at once.
  void read(std::int64_t offset, void* data, std::int64_t bytes) const;

 private:
  /// Sub-records that follow each other in one range. A read walks their markers from the first.
  struct Stretch {
    std::int64_t offset;    ///< In the payload.
    std::int64_t position;  ///< Of its first marker, in the file.
    std::int64_t length;    ///< Of each sub-record if they are equal and adjacent, and else 0.
    std::int64_t step;      ///< Of the range.
  };

  /// The stretches of one range. When there are too many, neighbours merge.
  struct RangeIndex {
    std::size_t capacity;  ///< Even.
    std::vector<Stretch> stretches = {};
    std::int64_t parts = 0, parts_per_stretch = 1;

    void add(const Stretch& part);
  };

  const InputFile& file_;
  Markers markers_;
  std::vector<Stretch> stretches_;
  std::int64_t bytes_ = 0;
};

}  // namespace apps
