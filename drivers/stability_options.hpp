#pragma once

#include "command_line.hpp"

#include <shiftback/error/error.hpp>
#include <shiftback/stability/analyse.hpp>

namespace shiftback {

inline void add_stability_options(CommandLine& line) {
  line.option("count", "N", "how many eigenvalues to report (8); unstable ones always are")
      .option("weight", "W", "measure perturbations v as exp(W x) v; W1,W2 for behind and ahead");
}

inline StabilityOptions stability_options(const CommandLine& line) {
  constexpr int most = 100;
  StabilityOptions options;
  if (line.has("count")) options.count = line.count("count");
  if (options.count > most) throw InputError("--count is 100 at most");
  const Vector weights = line.numbers("weight");
  if (weights.size() > 2) throw InputError("--weight takes one number, or two: behind and ahead");
  if (!weights.empty()) {
    options.weight_behind = weights.front();
    options.weight_ahead = weights.back();
  }
  return options;
}

}  // namespace shiftback
