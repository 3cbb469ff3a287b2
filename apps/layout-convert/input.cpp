#include "layout-convert/input.hpp"

#include "common/program.hpp"

namespace apps::convert {
namespace {

std::string advice_on_records(const Markers& markers) {
  return "it is a chain of Fortran records with " + describe(markers) +
         ", which --records reads and --info lists";
}

/// An array with no header, in a file or in the payload of its records.
class RawReader : public npy::Reader {
 public:
  RawReader(const std::string& path, const RawLayout& layout,
            const std::optional<RecordRange>& records)
      : Reader(path, layout.header), offset_(layout.offset) {
    const std::optional<Markers> markers = records ? require_records(*this) : find_records(*this);
    if (records) {
      payload_.emplace(*this, *markers, *records);
      if (!layout.has_byte_order) take_byte_order(*markers);
    }
    if (markers && !records) advice_ = advice_on_records(*markers);
    check_size(layout);
    other_bytes_ = file_bytes() - header_.data_bytes();
  }

  void mention_doubts() const override {
    if (!advice_.empty()) log_warning(path_ + " is read as raw binary, although " + advice_);
  }

  void read_array(std::int64_t offset, void* data, std::int64_t bytes) const override {
    if (payload_) return payload_->read(offset_ + offset, data, bytes);
    read(offset_ + offset, data, bytes);
  }

 private:
  // A Fortran program writes its markers and its numbers in the same order.
  void take_byte_order(const Markers& markers) {
    npy::ElementType& type = header_.type;
    const char order = markers.big_endian ? '>' : '<';
    if (type.descr[1] == '|') return;
    if (markers.either_order) {
      return log_warning("the markers of " + path_ + " fit both byte orders, so its numbers are " +
                         "taken to have this machine's; --type '>f8' or '<f8' would say which");
    }
    if (order == npy::native_order) return;
    if (type.kind == 'V') {
      fail("read", "it has " + describe(markers) + "; give each field of --type its byte order");
    }
    type.descr[1] = order;
    type.byte_swapped = true;
  }

  void check_size(const RawLayout& layout) const {
    std::int64_t expected = 0;
    if (__builtin_add_overflow(layout.offset, layout.trailer, &expected) ||
        __builtin_add_overflow(expected, header_.data_bytes(), &expected)) {
      fail("read", "the size that the flags describe overflows 64 bits");
    }
    const std::int64_t held = payload_ ? payload_->bytes() : file_bytes();
    if (expected == held) return;
    std::string cause = (payload_ ? "those records hold " : "it holds ") + std::to_string(held) +
                        " bytes, but shape " + npy::format_shape(header_.shape) + " of " +
                        npy::describe_type(header_) + " needs " +
                        std::to_string(header_.data_bytes());
    if (expected != header_.data_bytes()) {
      cause += ", or " + std::to_string(expected) + " with --offset and --trailer";
    }
    if (payload_) cause += "; --info lists the records";
    fail("read", advice_.empty() ? cause : cause + "; " + advice_);
  }

  std::int64_t offset_;
  std::optional<Payload> payload_;
  std::string advice_;  ///< For a chain of records that is read without --records.
};

}  // namespace

std::unique_ptr<npy::Reader> open_input(const Request& request) {
  if (request.raw_input) {
    return std::make_unique<RawReader>(request.input, *request.raw_input, request.records);
  }
  try {
    return std::make_unique<npy::Reader>(request.input);
  } catch (const std::runtime_error& error) {
    const std::optional<Markers> markers = find_records(InputFile(request.input));
    if (!markers) throw;
    throw std::runtime_error(error.what() + ("; " + advice_on_records(*markers)));
  }
}

std::optional<Markers> markers_of(const InputFile& input, const Request& request) {
  return request.records ? require_records(input) : find_records(input);
}

}  // namespace apps::convert
