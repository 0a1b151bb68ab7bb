#pragma once

#include <array>
#include <vector>

/// Baseline (a): a coarse step of Fisher's D1Q3 model, as one would write it by hand.
class PlainLoop {
 public:
  PlainLoop(std::size_t sites, double omega, double dt);
  void advance(const std::vector<double>& before, std::vector<double>& after, int runs, int steps);

 private:
  double omega_;
  double dt_;
  std::array<std::vector<double>, 5> arrays_;  ///< left, rest, right, and two to stream into
};
