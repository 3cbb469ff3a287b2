#include "common/command_line.hpp"

#include <layout/version.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace apps {

struct CommandLine::Parser : CLI::App {
  using CLI::App::App;
};

CommandLine::CommandLine(const std::string& name, const std::string& description,
                         const std::string& examples)
    : parser_(std::make_unique<Parser>(description, name)) {
  parser_->footer("Examples:\n" + examples);
  parser_->set_version_flag("--version", name + " " LAYOUT_VERSION_STRING);
}

CommandLine::~CommandLine() = default;

void CommandLine::option(const std::string& name, const std::string& placeholder,
                         std::optional<std::string>& value, const std::string& help) {
  const auto store = [&value](const CLI::results_t& given) {
    value = given.front();
    return true;
  };
  parser_->add_option(name, CLI::callback_t(store), help)->type_name(placeholder);
}

void CommandLine::flag(const std::string& name, bool& value, const std::string& help) {
  parser_->add_flag(name, value, help);
}

bool CommandLine::parse(const std::vector<std::string>& words, bool silent) {
  std::vector<std::string> reversed;  // The order in which CLI11 takes them.
  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    if (word->rfind("--kokkos-", 0) != 0) reversed.push_back(*word);
  }
  try {
    parser_->parse(reversed);
    return true;
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) {
      throw std::runtime_error(std::string(error.what()) + " (see --help)");
    }
    if (!silent) parser_->exit(error);
    return false;
  }
}

}  // namespace apps
