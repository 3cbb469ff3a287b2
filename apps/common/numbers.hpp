#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Numbers as people type them. The units K, M, G and T are powers of 1024, and may be written in
// either case and go on with i, B or iB.
namespace apps {

/// A whole number from 0 on, exactly: 1000, 2^24, 2**24, 3e7, 2.5e6 or 1M. Throws an error that
/// names the `flag` and gives the `examples`.
std::int64_t parse_count(const std::string& flag, const std::string& text, const char* examples);

/// An amount that need not be whole, such as 0.3M or 256Mi, cut to a whole one from 0 to 2^62.
/// Empty if `text` is none.
std::optional<std::int64_t> parse_bytes(const std::string& text);

/// A time from 0 on, or empty for "inf". Throws an error that names the `flag`.
std::optional<double> parse_seconds(const std::string& flag, const std::string& text);

/// The items of "2,0,1", "2 0 1", "(2, 0, 1)" or "[0,]". Two commas in a row give an empty item.
std::vector<std::string> split_list(const std::string& text);

}  // namespace apps
