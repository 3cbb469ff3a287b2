#pragma once

#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/base/step.hpp>

#include <cstdint>

namespace layout::detail::host {

/// A Divisor for indices, which are never negative.
class Divider {
 public:
  explicit Divider(Index value) : divisor_(value) {}

  Index value() const { return static_cast<Index>(divisor_.value()); }

  friend Index operator/(Index dividend, const Divider& by) {
    return static_cast<Index>(static_cast<std::uint64_t>(dividend) / by.divisor_);
  }

 private:
  Divisor<std::uint64_t> divisor_;
};

}  // namespace layout::detail::host
