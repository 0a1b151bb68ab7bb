#pragma once

#include <shiftback/map/frame_stepper.hpp>

#include <memory>

namespace shiftback {

/// The shift-back map, repeated for the period of its frame, at one state. A modulated wave is a
/// fixed point. The period need be no multiple of the coarse step, since the image is interpolated
/// in time.
///
/// Products take linearised steps along the orbit. The latest map to take one keeps those steps, up
/// to a fixed amount of memory, and the rest are made again each time.
class PeriodMap final : public WaveMap {
 public:
  /// Throws ComputationError if the orbit is not finite, or the period has too few steps.
  PeriodMap(const WaveProblem& problem, Parameters parameters, Frame frame, ConstSpan state,
            Derivative derivative = Derivative::as_set);

  double duration() const override { return period_; }
  void image(Span out) const override { std::ranges::copy(image_, out.begin()); }
  void speed_derivative(Span out) const override;
  void apply(ConstSpan in, Span out) const override;
  void shed_derivative() const override { *tape_ = {}; }

  /// Of the image, which is its rate of change in the frame.
  const Vector& period_derivative() const { return by_period_; }

  /// The change of the image if each step were taken by a slightly different stepper, to the first
  /// order. A period can magnify that by any factor, so a difference of two images would not do.
  Vector response_to(FrameStepper other) const;

 private:
  struct Tape {
    std::vector<LinearMap> steps;
    Vector state;  ///< after those; empty until they are recorded
  };

  void record() const;
  void collect(Index step, ConstSpan state, Span sum) const;

  mutable FrameStepper stepper_;
  double period_;
  TimeStencil end_;
  Derivative derivative_;
  Vector start_;
  Vector image_;
  Vector by_period_;
  mutable Vector by_speed_;  ///< empty until it is known
  std::shared_ptr<Tape> tape_ = std::make_shared<Tape>();
};

/// The cure for coarse steps that are too long for an oscillation.
std::string how_to_shorten_steps(const WaveProblem& problem);

/// The one of the two that suits the frame.
std::unique_ptr<WaveMap> wave_map(const WaveProblem& problem, Parameters parameters, Frame frame,
                                  ConstSpan state);

}  // namespace shiftback
