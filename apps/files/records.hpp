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

/// The markers with which all of a file is a chain of records. Throws if there are none, and says
/// where the chain breaks.
Markers require_records(const InputFile& file);

/// The same for a file that may be anything. One that is mostly zeros does not count.
std::optional<Markers> find_records(const InputFile& file);

/// For example "4-byte little-endian markers".
std::string describe(const Markers& markers);

/// Records are counted from 1.
struct RecordRange {
  std::int64_t first = 1;
  std::optional<std::int64_t> last;  ///< By default the file's last.
};

/// Calls `visit(records, bytes of each)` for each run of records of one length.
void for_each_record_run(const InputFile& file, const Markers& markers,
                         const std::function<void(const RecordRange&, std::int64_t)>& visit);

/// The contents of some records, end to end. Its memory does not grow with their number.
class Payload {
 public:
  /// Throws if the file has too few records.
  Payload(const InputFile& file, const Markers& markers, const RecordRange& range);

  std::int64_t bytes() const { return bytes_; }

  /// Several threads may read at once.
  void read(std::int64_t offset, void* data, std::int64_t bytes) const;

 private:
  /// Consecutive sub-records.
  struct Stretch {
    std::int64_t offset;    ///< In the payload.
    std::int64_t position;  ///< Of its first marker, in the file.
    std::int64_t length;    ///< Of each sub-record, or 0 if they differ.
  };

  void add(std::int64_t position, std::int64_t length);

  const InputFile& file_;
  Markers markers_;
  std::vector<Stretch> stretches_;
  std::int64_t parts_ = 0, parts_per_stretch_ = 1;
  std::int64_t bytes_ = 0;
};

}  // namespace apps
