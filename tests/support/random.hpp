#pragma once

#include <shiftback/algebra/vector.hpp>

#include <random>

namespace shiftback {

/// Seeded numbers for property tests.
class Random {
 public:
  explicit Random(unsigned seed) : generator_(seed) {}

  double real(double min, double max) {
    return std::uniform_real_distribution(min, max)(generator_);
  }
  int whole(int min, int max) { return std::uniform_int_distribution(min, max)(generator_); }

  Vector vector(Index size, double min = -1, double max = 1) {
    Vector values(size);
    for (double& value : values) value = real(min, max);
    return values;
  }

 private:
  std::mt19937 generator_;
};

}  // namespace shiftback
