#include <benchmarks/settings.hpp>

#include <algorithm>
#include <charconv>
#include <map>
#include <sstream>
#include <stdexcept>

namespace layout::bench {

namespace {

std::vector<std::string> split(const std::string& list) {
  std::istringstream stream(list);
  std::vector<std::string> words;
  for (std::string word; std::getline(stream, word, ',');) words.push_back(word);
  return words;
}

std::invalid_argument no_flag(const std::string& flag) {
  return std::invalid_argument("there is no flag '" + flag + "'; see --help");
}

int positive(const std::string& flag, const std::string& text) {
  int value = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, value).ptr != end || value < 1) {
    throw std::invalid_argument(flag + " needs a positive whole number, not '" + text + "'");
  }
  return value;
}

double scale_in(const std::string& text) {
  std::istringstream stream(text);
  double scale = 0;
  if (!(stream >> scale) || !stream.eof() || scale < 0.01 || scale > 1000) {
    throw std::invalid_argument("--scale needs a number from 0.01 to 1000, not '" + text + "'");
  }
  return scale;
}

}  // namespace

bool lists(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

Settings parse_settings(int argc, char** argv, const std::string& usage, const Settings& defaults) {
  Settings s = defaults;
  const std::map<std::string, bool*> switches{
      {"--about", &s.about}, {"--nudge", &s.nudge}, {"--avx2", &s.avx2},      {"--plain", &s.plain},
      {"--once", &s.once},   {"--help", &s.help},   {"--verbose", &s.verbose}};
  for (int at = 1; at < argc; ++at) {
    const std::string flag = argv[at];
    const auto value = [&]() -> std::string {
      if (++at == argc) throw std::invalid_argument(flag + " needs a value");
      return argv[at];
    };
    if (flag != "--help" && usage.find("\n  " + flag + " ") == std::string::npos)
      throw no_flag(flag);
    if (switches.count(flag) > 0) {
      *switches.at(flag) = true;
    } else if (flag == "--suites") {
      s.suites = split(value());
    } else if (flag == "--methods") {
      s.methods = split(value());
    } else if (flag == "--cases") {
      s.cases = value();
    } else if (flag == "--peer") {
      s.peer = value();
    } else if (flag == "--csv") {
      s.csv = value();
    } else if (flag == "--element-bytes") {
      s.element_bytes = positive(flag, value());
    } else if (flag == "--count") {
      s.count = positive(flag, value());
    } else if (flag == "--repeats") {
      s.repeats = positive(flag, value());
    } else if (flag == "--scale") {
      s.scale = scale_in(value());
    } else if (flag == "--seed") {
      s.seed = positive(flag, value());
    } else {
      throw no_flag(flag);
    }
  }
  return s;
}

}  // namespace layout::bench
