#pragma once

#include <benchmarks/method.hpp>

#include <fstream>
#include <stdexcept>
#include <string>

namespace layout::bench {

/// The file of `--csv`: one row for each method on each case. An empty path writes nothing.
class Results {
 public:
  explicit Results(const std::string& path, bool append = false) {
    if (path.empty()) return;
    file_.open(path, append ? std::ios::app : std::ios::trunc);
    if (!file_) throw std::invalid_argument("cannot write '" + path + "'");
    if (!append) file_ << "suite,threads,case,bytes,method,seconds,extra_bytes\n";
  }

  void add(const std::string& suite, const std::string& name, std::size_t bytes,
           const std::string& method, double seconds, double extra_bytes = 0) {
    const char* quote = name.find(',') == std::string::npos ? "" : "\"";
    file_ << suite << ',' << thread_count() << ',' << quote << name << quote << ',' << bytes << ','
          << method << ',' << seconds << ',' << extra_bytes << '\n';
  }

 private:
  std::ofstream file_;
};

}  // namespace layout::bench
