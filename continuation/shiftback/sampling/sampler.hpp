#pragma once

#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/result/observer.hpp>
#include <shiftback/sampling/batch_means.hpp>

namespace shiftback {

/// When an average ends.
struct Budget {
  long calls = 0;
  double accuracy = 0;  ///< relative, of the speed and of a parameter that is solved for

  /// Calls are made at once only as far as this many rounds are left. In fewer, a transient would
  /// not die out, nor a correlation show.
  long fewest_rounds = 150;

  /// As the problem's settings have it.
  static Budget for_wave(const WaveProblem& problem);
  static Budget for_point_of_branch(const WaveProblem& problem);
};

/// The mean of a random stepper's wave.
struct MeanWave {
  Wave wave;                   ///< with its `sampling`
  double parameter_error = 0;  ///< if one was solved for
};

/// Calls a random stepper, and averages what its caller makes of the answers.
class Sampler {
 public:
  Sampler(const WaveProblem& problem, Budget budget, Observer& observer);

  /// How many calls are to be made at once. Each round of them is one sample.
  Index width() const { return width_; }

  /// Under the shift-back map, each by a call of its own.
  std::vector<Vector> images(const Parameters& parameters, const Frame& frame,
                             const std::vector<Vector>& states);

  /// Whether so much of the budget has gone that the average must begin.
  bool must_begin() const { return 3 * calls_ > budget_.calls; }

  /// A state, followed by a speed and a parameter.
  void add(ConstSpan sample) { means_.add(sample); }

  /// Whether the accuracy is reached, or the budget is spent.
  bool is_done() const;

  /// Gives a wave the mean state and speed. `parameter` is the one that was solved for, if any.
  MeanWave result(Wave wave, const std::string& parameter = {}) const;

 private:
  Vector field_errors() const;
  double drift() const;

  const WaveProblem& problem_;
  Budget budget_;
  Observer& observer_;
  Index width_;
  long calls_ = 0;
  BatchMeans means_;
  std::vector<bool> was_negative_;  ///< per field, in any answer so far
};

/// From this drift on, a mean has not settled. Chance gives it once in a thousand times.
inline constexpr double largest_drift = 4;

}  // namespace shiftback
