#pragma once
// The timing loop of every benchmark. It needs neither Kokkos nor a library to link.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <numeric>
#include <vector>

namespace layout::bench {

template <class Body>
double seconds_of(const Body& body) {
  const auto start = std::chrono::steady_clock::now();
  body();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

inline double least(const std::vector<double>& values) {
  return *std::min_element(values.begin(), values.end());
}

inline double largest(const std::vector<double>& values) {
  return *std::max_element(values.begin(), values.end());
}

/// One method in a race. Only `run` is timed. `prepare` writes the input before each turn, and
/// `check` throws after it if the result is wrong.
struct Contender {
  std::function<void()> run;
  std::function<void()> prepare = [] {};
  std::function<void()> check = [] {};
};

struct RaceRules {
  /// Each contender has one turn a round.
  int rounds = 3;
  /// A turn repeats the call for about this long, on warm caches. With 0 it is a single call.
  double turn_seconds = 0;
  /// A contender sits out the remaining rounds once its turns have taken this long.
  double patience_seconds = std::numeric_limits<double>::infinity();
  /// Turns this process's time into the one that counts, such as the slowest rank's.
  std::function<double(double)> agree = [](double seconds) { return seconds; };
};

/// The median seconds a call of each contender. They take turns, so that all meet the same noise.
inline std::vector<double> race(const std::vector<Contender>& contenders, const RaceRules& rules) {
  struct Record {
    std::size_t calls = 1;
    std::vector<double> turns;
  };
  std::vector<Record> records(contenders.size());
  for (int round = 0; round < rules.rounds; ++round) {
    for (std::size_t k = 0; k < contenders.size(); ++k) {
      std::vector<double>& turns = records[k].turns;
      std::size_t& calls = records[k].calls;
      if (std::accumulate(turns.begin(), turns.end(), 0.0) > rules.patience_seconds) continue;
      const auto time = [&](std::size_t count) {
        return rules.agree(seconds_of([&] {
          for (std::size_t call = 0; call < count; ++call) contenders[k].run();
        }));
      };
      contenders[k].prepare();
      if (rules.turn_seconds > 0) {
        time(1 + calls / 4);  // Each finds the caches as it leaves them.
        while (round == 0 && time(calls) < rules.turn_seconds / 2) calls *= 2;
      }
      turns.push_back(time(calls));
      contenders[k].check();
    }
  }
  std::vector<double> medians(records.size());
  std::transform(records.begin(), records.end(), medians.begin(), [](const Record& record) {
    return median(record.turns) / static_cast<double>(record.calls);
  });
  return medians;
}

}  // namespace layout::bench
