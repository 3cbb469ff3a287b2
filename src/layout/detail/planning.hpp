#pragma once

#include <layout/detail/log.hpp>
#include <layout/detail/operand.hpp>
#include <layout/detail/region.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <string>

namespace layout::detail {

/// Has `plan` prepare a job, turns what it refuses into layout::Error, and logs the result.
template <class Job, class Planner>
void prepare(const Job& job, const Operand& operand, const char* refused, const Planner& plan) {
  const ToolsRegion region("layout::plan");
  try {
    plan();
  } catch (const Refusal& refusal) {
    fail(operand, std::string(refused) + ": " + refusal.what());
  }
  if (logs(LogLevel::debug)) log(LogLevel::debug, operand, ": " + job.describe());
}

/// Has `run` move the elements, and turns a failure on the way into layout::Error.
template <class Run>
void finishing(const Operand& operand, const Run& run) {
  try {
    run();
  } catch (const LaunchFailure& failure) {
    fail(operand, std::string("was left unfinished: ") + failure.what());
  }
}

}  // namespace layout::detail
