#include "support.hpp"

#include <algorithm>
#include <cstring>

namespace layout::test {
namespace {

std::size_t span_bytes(const Array& array) {
  std::int64_t last = 0;
  for (std::size_t k = 0; k < array.extents.size(); ++k) {
    if (array.extents[k] == 0) return 0;
    last += (array.extents[k] - 1) * array.strides[k];
  }
  return (last + 1) * array.element_bytes;
}

void transfer(const Array& array, Bytes& bytes, bool to_array) {
  if (bytes.empty()) return;
  Kokkos::fence();
  if constexpr (!std::is_same_v<Space::memory_space, Kokkos::HostSpace>) {
    if (!array.on_host) {
      using Byte = unsigned char;
      const Kokkos::View<Byte*> device(static_cast<Byte*>(array.data), bytes.size());
      const Kokkos::View<Byte*, Kokkos::HostSpace> host(reinterpret_cast<Byte*>(bytes.data()),
                                                        bytes.size());
      return to_array ? Kokkos::deep_copy(device, host) : Kokkos::deep_copy(host, device);
    }
  }
  std::memcpy(to_array ? array.data : bytes.data(), to_array ? bytes.data() : array.data,
              bytes.size());
}

}  // namespace

Contents Contents::permuted(const std::vector<int>& axes) const {
  Contents result{{}, element_bytes, naive_permute(bytes, extents, axes, element_bytes), seed};
  for (const int axis : axes) result.extents.push_back(extents[axis]);
  return result;
}

Contents contents_of(const Array& array) {
  Bytes span(span_bytes(array));
  transfer(array, span, false);
  std::int64_t total = array.element_bytes;
  for (const std::int64_t extent : array.extents) total *= extent;
  Contents result{array.extents, array.element_bytes, Bytes(total), 0};
  Extents index(array.extents.size(), 0);
  std::int64_t offset = 0;
  for (std::int64_t at = 0; at < total; at += array.element_bytes) {
    std::memcpy(&result.bytes[at], &span[offset * array.element_bytes], array.element_bytes);
    for (std::size_t k = index.size(); k-- > 0;) {
      offset += array.strides[k];
      if (++index[k] < array.extents[k]) break;
      offset -= index[k] * array.strides[k];
      index[k] = 0;
    }
  }
  return result;
}

Contents fill(const Array& array, std::uint64_t seed) {
  Bytes bytes = random_bytes(span_bytes(array), seed);
  transfer(array, bytes, true);
  Contents result = contents_of(array);
  result.seed = seed;
  return result;
}

void write_bytes(const Array& array, const void* bytes) {
  const auto* first = static_cast<const std::byte*>(bytes);
  Bytes copy(first, first + span_bytes(array));
  transfer(array, copy, true);
}

testing::AssertionResult holds(const Array& array, const Contents& expected) {
  const auto failure = [&] {
    return testing::AssertionFailure()
           << "extents " << testing::PrintToString(array.extents) << ", strides "
           << testing::PrintToString(array.strides) << ", " << array.element_bytes
           << "-byte elements, seed " << expected.seed << ": ";
  };
  if (array.extents != expected.extents) {
    return failure() << "expected extents " << testing::PrintToString(expected.extents);
  }
  const Bytes actual = contents_of(array).bytes;
  if (actual == expected.bytes) return testing::AssertionSuccess();
  const auto wrong = std::mismatch(actual.begin(), actual.end(), expected.bytes.begin()).first;
  return failure() << "element " << (wrong - actual.begin()) / array.element_bytes << " is wrong";
}

testing::AssertionResult refuses(const std::function<void()>& call,
                                 std::initializer_list<const char*> parts) {
  try {
    call();
  } catch (const Error& error) {
    for (const char* part : parts) {
      if (std::strstr(error.what(), part) == nullptr) {
        return testing::AssertionFailure() << '"' << part << "\" is not in: " << error.what();
      }
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace layout::test
