#pragma once

#include <layout/detail/log.hpp>
#include <layout/detail/move.hpp>
#include <layout/detail/region.hpp>
#include <layout/detail/subject.hpp>
#include <layout/options.hpp>
#include <layout/planner/schedule.hpp>
#include <layout/transpose/gaps/pack.hpp>
#include <layout/transpose/gaps/swap_squares.hpp>
#include <layout/transpose/refusal.hpp>

#include <cstddef>
#include <optional>
#include <string>

namespace layout::detail {

/// A planned move with its workspace. Only the constructors can fail or allocate.
template <class ExecutionSpace>
class Mover {
 public:
  Mover(const ExecutionSpace& space, const Subject& subject, const Move& move,
        const Options& options);
  Mover(const ExecutionSpace& space, const Subject& subject, const Permutation& permutation,
        const Options& options);

  Move::Kind kind() const { return kind_; }
  std::size_t workspace_bytes() const;
  std::string describe() const;
  void run(const ExecutionSpace& space, void* data);

 private:
  using Kind = Move::Kind;

  template <class Planner>
  void prepare(const Subject& subject, Planner plan) {
    const Region region("layout::plan");
    try {
      plan();
    } catch (const Refusal& refusal) {
      fail(subject, std::string("cannot be rearranged: ") + refusal.what());
    }
    if (logs_plans()) log_plan(subject, describe());
  }

  Kind kind_;
  Squares squares_{};
  std::optional<Schedule<ExecutionSpace>> schedule_;
  std::optional<Packer<ExecutionSpace>> packer_;
};

// Defined outside the class so that they are not inline: see the extern templates below.

template <class ExecutionSpace>
Mover<ExecutionSpace>::Mover(const ExecutionSpace& space, const Subject& subject, const Move& move,
                             const Options& options)
    : kind_(move.kind) {
  prepare(subject, [&] {
    if (kind_ == Kind::swap_squares) squares_ = squares_of(move);
    if (kind_ == Kind::nothing || kind_ == Kind::swap_squares) return;
    schedule_.emplace(space, permutation_of(move), options.algorithm, options.workspace_limit);
    if (kind_ == Kind::dense) return;
    packer_.emplace(space, runs_of(kind_ == Kind::close_gaps ? move.from : move.to),
                    options.workspace_limit, schedule_->workspace_bytes());
  });
}

template <class ExecutionSpace>
Mover<ExecutionSpace>::Mover(const ExecutionSpace& space, const Subject& subject,
                             const Permutation& permutation, const Options& options)
    : kind_(simplified(permutation).rank() == 0 ? Kind::nothing : Kind::dense) {
  prepare(subject, [&] {
    if (kind_ == Kind::nothing) return;
    schedule_.emplace(space, permutation, options.algorithm, options.workspace_limit);
  });
}

template <class ExecutionSpace>
std::size_t Mover<ExecutionSpace>::workspace_bytes() const {
  return (schedule_ ? schedule_->workspace_bytes() : 0) +
         (packer_ ? packer_->workspace_bytes() : 0);
}

template <class ExecutionSpace>
std::string Mover<ExecutionSpace>::describe() const {
  if (kind_ == Kind::nothing) return "nothing moves\n";
  if (kind_ == Kind::swap_squares) return to_string(squares_) + "\n";
  std::string text = schedule_->describe();
  return packer_ ? packer_->describe(kind_ == Kind::close_gaps) + "\n" + text : text;
}

template <class ExecutionSpace>
void Mover<ExecutionSpace>::run(const ExecutionSpace& space, void* data) {
  auto* bytes = static_cast<std::byte*>(data);
  if (kind_ == Kind::swap_squares) swap_squares(space, squares_, bytes);
  if (kind_ == Kind::close_gaps) packer_->close_gaps(space, bytes);
  if (schedule_) schedule_->run(space, data);
  if (kind_ == Kind::open_gaps) packer_->open_gaps(space, bytes);
}

// Every kernel is reached through Mover. Those of the default spaces are compiled into the library,
// so a user's file compiles kernels only for other spaces.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define LAYOUT_DETAIL_TWO_DEFAULT_SPACES
extern template class Mover<Kokkos::DefaultHostExecutionSpace>;
#endif
extern template class Mover<Kokkos::DefaultExecutionSpace>;

}  // namespace layout::detail
