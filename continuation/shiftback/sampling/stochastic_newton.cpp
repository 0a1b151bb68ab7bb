#include <shiftback/sampling/stochastic_newton.hpp>

#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

/// With more, a Jacobian that is a few times too small would make the iterates swing up.
constexpr double largest_gain = 0.2;

/// Of the scales. The iterates scatter by a few such steps, which must be within the linear range.
constexpr double usual_step = 0.03;
constexpr double longest_step = 0.1;

/// A state that has moved by more than this share of its scales gets a new Jacobian.
constexpr double largest_move = 0.05;

/// The iteration with the Jacobian at one wave.
class Iteration {
 public:
  Iteration(const GuideEquations& guide, const Wave& start, const std::optional<Plane>& plane,
            Sampler& sampler)
      : equations_(guide(start, plane ? std::vector{plane->parameter} : std::vector<Varied>())),
        plane_(plane),
        sampler_(sampler),
        size_(std::ssize(start.state)),
        origin_(equations_.point_of(start)),
        point_(origin_),
        at_origin_(equations_.evaluate(origin_)),
        wave_{.parameters = start.parameters,
              .orientation = equations_.wave_at(origin_).orientation} {
    std::vector<Border> borders;
    if (plane) {
      normal_.assign(plane->normal.begin(), plane->normal.begin() + size_);
      normal_.resize(point_.size());

      normal_.back() = plane->normal.back();
      borders.push_back({at_origin_->parameter_derivative(0), normal_});
    }
    inverse_ = at_origin_->preconditioner(borders);
  }

  /// Returns the undamped estimate, as a sample.
  Vector step() {
    const Vector change = correction();
    Vector estimate = point_;
    add_scaled(estimate, -1, change);
    const double length = at_origin_->largest_change(change);
    if (typical_length_ == 0) typical_length_ = length;
    add_scaled(point_,
               -std::min({largest_gain, usual_step / typical_length_, longest_step / length}),
               change);
    typical_length_ = std::lerp(typical_length_, length, 0.1);
    if (plane_) point_.back() = std::clamp(point_.back(), plane_->min, plane_->max);
    if (!(distance() < 1)) throw ComputationError("the iterates run away from their start");
    return as_sample(estimate);
  }

  /// How far the iterate has come, relative to the scales.
  double distance() const { return at_origin_->largest_change(difference(point_, origin_)); }

  Vector iterate() const { return as_sample(point_); }

  /// Without its state and its speed.
  const Wave& wave() const { return wave_; }

 private:
  bool is_moving() const { return equations_.problem().wave.has_far_field(); }

  Vector as_sample(ConstSpan point) const {
    Vector sample(point.begin(), point.begin() + size_);
    sample.insert(sample.end(), {is_moving() ? point[size_] : 0, plane_ ? point.back() : 0});
    return sample;
  }

  Vector correction() {
    const Parameters parameters =
        plane_ ? wave_.parameters.with(plane_->parameter.name, point_.back()) : wave_.parameters;
    const std::vector states(sampler_.width(), Vector(point_.begin(), point_.begin() + size_));
    Vector mean(size_);
    for (const Vector& image : sampler_.images(parameters, equations_.frame_of(point_), states))
      add_scaled(mean, 1.0 / states.size(), image);
    Vector residual = equations_.residual(point_, std::move(mean));
    if (plane_) residual.push_back(dot(normal_, difference(point_, origin_)));
    Vector change(residual.size());
    inverse_(residual, change);
    return change;
  }

  WaveEquations equations_;
  const std::optional<Plane>& plane_;
  Sampler& sampler_;
  Index size_;
  Vector origin_;
  Vector point_;
  std::shared_ptr<const Evaluation> at_origin_;
  Wave wave_;
  Vector normal_;
  LinearMap inverse_;
  double typical_length_ = 0;  ///< of a correction
};

/// Moves the wave to the mean of some iterates, and returns how far.
double approach_mean(Iteration iteration, const WaveProblem& problem,
                     const std::optional<Plane>& plane, Wave& wave) {
  constexpr int steps = 20;
  const Index size = std::ssize(wave.state);
  Vector mean(size + 2);
  for (int step = 0; step < steps; ++step) {
    iteration.step();
    if (2 * step >= steps) add_scaled(mean, 2.0 / steps, iteration.iterate());
  }
  Vector state(mean.begin(), mean.begin() + size);
  const double move = relative_size(problem.layout(), difference(state, wave.state),
                                    field_scales(problem, wave.state));
  wave.state = std::move(state);
  wave.speed = mean[size];
  wave.orientation = iteration.wave().orientation;
  if (plane) wave.set(plane->parameter.name, mean.back());
  return move;
}

}  // namespace

MeanWave stochastic_newton(const WaveProblem& problem, const GuideEquations& guide, Wave start,
                           const std::optional<Plane>& plane, Budget budget, Observer& observer) {
  constexpr int most_rounds = 12;
  Sampler sampler(problem, budget, observer);
  for (int round = 0; round < most_rounds && !sampler.must_begin(); ++round) {
    if (approach_mean({guide, start, plane, sampler}, problem, plane, start) < largest_move) break;
  }
  Iteration iteration(guide, start, plane, sampler);
  while (!sampler.is_done()) sampler.add(iteration.step());
  return sampler.result(iteration.wave(), plane ? plane->parameter.name : "");
}

}  // namespace shiftback
