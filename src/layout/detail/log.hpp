#pragma once

#include <layout/detail/subject.hpp>

#include <string>

namespace layout::detail {

/// Whether LAYOUT_LOG asks for plans. The variable is read once.
bool logs_plans();

void log_plan(const Subject& subject, const std::string& plan);

}  // namespace layout::detail
