#include "layout-convert/input.hpp"

#include "common/program.hpp"

namespace apps::convert {
namespace {

std::string advice_on_records(const Records& records) {
  return "it is a chain of Fortran records with " + describe(records.markers) +
         ", which --info lists and --records reads, in Fortran order";
}

/// An array with no header, in a file or in the payload of its records.
class RawReader : public npy::Reader {
 public:
  RawReader(const Request& request, const RawLayout& layout)
      : Reader(request.input, layout.header),
        offset_(layout.offset),
        records_(records_of(*this, request)) {
    if (records_ && request.records) {
      payload_.emplace(*this, *records_, *request.records);
      if (header_.type.lacks_byte_order) take_byte_order(records_->markers);
    }
    check_size(layout);
    other_bytes_ = std::max<std::int64_t>(file_bytes() - header_.data_bytes(), 0);
  }

  void check_replaceable_by(const std::string& output) const override {
    Reader::check_replaceable_by(output);
    if (records_ && same_file(path_, output)) {
      fail("replace", "its Fortran records would be lost; write to another file");
    }
  }

  void mention_doubts() const override {
    if (!records_) return;
    if (!payload_) {
      log_warning(path_ + " is read as raw binary, although " + advice_on_records(*records_));
    } else if (records_->is_cut) {
      log_warning("in " + path_ + ", " + describe_cut(*records_));
    }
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
    const std::string remedy =
        type.kind == 'V' ? "give each field of --type its byte order, as in '>i4,>f8'"
                         : "if they are big-endian, give --type '>" + type.descr.substr(2);
    if (markers.either_order) {
      return log_warning("the markers of " + path_ + " fit both byte orders, so its numbers are " +
                         "taken to have this machine's; " + remedy);
    }
    if (order == npy::native_order) return;
    if (type.kind == 'V') fail("read", "it has " + describe(markers) + "; " + remedy);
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
    if (records_)
      cause += "; " + (payload_ ? "--info lists the records" : advice_on_records(*records_));
    fail("read", cause);
  }

  std::int64_t offset_;
  std::optional<Records> records_;
  std::optional<Payload> payload_;  ///< Only with --records.
};

}  // namespace

std::unique_ptr<npy::Reader> open_input(const Request& request) {
  if (request.raw_input) {
    return std::make_unique<RawReader>(request, *request.raw_input);
  }
  try {
    return std::make_unique<npy::Reader>(request.input);
  } catch (const std::runtime_error& error) {
    const std::optional<Records> records = find_records(InputFile(request.input));
    if (!records) throw;
    throw std::runtime_error(error.what() + ("; " + advice_on_records(*records)));
  }
}

std::optional<Records> records_of(const InputFile& input, const Request& request) {
  return request.records ? require_records(input) : find_records(input);
}

}  // namespace apps::convert
