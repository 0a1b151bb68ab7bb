#include <shiftback/branch/tracked_curve.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/borders.hpp>

namespace shiftback {
namespace {

/// A fold's parameter is wrong only by the square of its test, so that need not be met as closely.
constexpr double fold_weight = 0.01;

constexpr double difference_step = 1e-4;

/// The value of the parameter that is solved for or, near zero, the range that its branch had if
/// the neighbour is one default step away.
double scale_of_solved(const Departure& from) {
  const double value = from.point.wave.value_of(from.parameter);
  return std::max(std::abs(value),
                  std::abs(value - from.neighbour.value_of(from.parameter)) / BranchOptions().step);
}

}  // namespace

class TrackedCurve::At : public Evaluation {
 public:
  At(TrackedCurve& curve, ConstSpan point)
      : curve_(curve),
        surface_point_(curve.on_surface(point)),
        frequency_(curve.frequency_of(point)),
        waves_(curve.equations().evaluate(surface_point_)),
        residual_(waves_->residual().begin(), waves_->residual().end()) {
    std::ranges::copy(curve.tests_at(surface_point_, frequency_, waves_.get()),
                      std::back_inserter(residual_));
  }

  Space space() const override { return waves_->space(); }
  ConstSpan residual() const override { return residual_; }
  void to_relative(Span rows) const override { waves_->to_relative(rows); }
  void from_relative(Span rows) const override { waves_->from_relative(rows); }

  double largest_change(ConstSpan unknowns) const override {
    return waves_->largest_change(unknowns);
  }

  void apply_jacobian(ConstSpan in, Span out) const override {
    apply_bordered(
        space(), [&](ConstSpan x, Span y) { waves_->apply_jacobian(x, y); }, derivatives().borders,
        in, out);
  }

  Vector parameter_derivative(Index /*which*/) const override { return derivatives().by_parameter; }

  LinearMap preconditioner(const std::vector<Border>& outer) const override {
    return waves_->preconditioner(nested(derivatives().borders, outer));
  }

  const Evaluation& waves() const { return *waves_; }

 private:
  struct Derivatives {
    std::vector<Border> borders;  ///< for the solved parameter, and the frequency
    Vector by_parameter;
  };

  const Derivatives& derivatives() const {
    if (derivatives_) return *derivatives_;
    // Not those in the residual: the curve may have been centred anew since.
    const Vector tests = curve_.tests_at(surface_point_, frequency_, waves_.get());
    const Pair tangents = curve_.tangents_at(*waves_);
    std::vector<Vector> gradients(tests.size(), Vector(surface_point_.size()));
    for (std::size_t j = 0; j < 2; ++j) {
      Vector moved = surface_point_;
      add_scaled(moved, difference_step, tangents[j]);
      const Vector change = difference(curve_.tests_at(moved, frequency_, nullptr), tests);
      for (std::size_t i = 0; i < tests.size(); ++i)
        add_scaled(gradients[i], change[i] / difference_step, curve_.coordinates_[j]);
    }

    Derivatives result{{{waves_->parameter_derivative(0)}}, waves_->parameter_derivative(1)};
    Vector by_frequency;
    if (curve_.hopf_) {
      result.borders.push_back({Vector(waves_->residual().size())});
      by_frequency = difference(
          curve_.tests_at(surface_point_, (1 + difference_step) * frequency_, nullptr), tests);
    }
    for (std::size_t i = 0; i < tests.size(); ++i) {
      result.by_parameter.push_back(gradients[i].back());
      gradients[i].pop_back();
      if (curve_.hopf_) gradients[i].push_back(by_frequency[i] / (difference_step * frequency_));
      result.borders[i].row = std::move(gradients[i]);
    }
    return derivatives_.emplace(std::move(result));
  }

  TrackedCurve& curve_;
  Vector surface_point_;
  double frequency_;
  std::shared_ptr<const Evaluation> waves_;
  Vector residual_;
  mutable std::optional<Derivatives> derivatives_;
};

TrackedCurve::TrackedCurve(const WaveProblem& problem, const Departure& from,
                           const BranchPoint& here, const Varied& varied, Observer& observer)
    : WaveCurve(problem, here.wave, {{from.parameter, scale_of_solved(from)}, varied}),
      solver_(observer),
      first_frequency_(from.point.frequency.value_or(0)) {
  const Vector start = equations().point_of(from.point.wave);
  const Vector chord = difference(start, equations().point_of(from.neighbour));
  parameter_scales_ = {scale_of_solved(from), varied.range};
  Vector along_varied(start.size());
  along_varied.back() = 1;
  set_coordinates({chord, along_varied}, surface_weights(equations().point_of(here.wave)));
  if (from.point.type == PointType::hopf)
    hopf_.emplace(equations().problem(), here.wave, here.frequency.value_or(first_frequency_),
                  observer);
}

Vector TrackedCurve::on_surface(ConstSpan point) const {
  Vector result(point.begin(), point.end());
  if (hopf_) result.erase(result.end() - 2);
  return result;
}

Vector TrackedCurve::point_of(const Wave& wave) {
  Vector point = equations().point_of(wave);
  if (hopf_) point.insert(point.end() - 1, first_frequency_);
  return point;
}

BranchPoint TrackedCurve::describe(const Solution& solution) {
  BranchPoint point{
      .wave = equations().wave_at(on_surface(solution.point), solution.evaluation->residual())};
  if (hopf_) point.frequency = frequency_of(solution.point);
  return point;
}

std::shared_ptr<const Evaluation> TrackedCurve::evaluate(ConstSpan point) {
  if (hopf_ && frequency_of(point) < 0.01 * first_frequency_) {
    throw ComputationError(
        "the frequency falls to zero, as it does where a Hopf curve ends on a fold");
  }
  return std::make_shared<const At>(*this, point);
}

Vector TrackedCurve::surface_weights(ConstSpan surface_point) {
  Vector weights = WaveCurve::centre_on({{surface_point.begin(), surface_point.end()}});
  weights.push_back(
      std::pow(std::max(parameter_scales_[0], std::abs(surface_point[weights.size()])), -2));
  parameter_scales_[1] = parameter_scale(surface_point.back());
  weights.push_back(std::pow(parameter_scales_[1], -2));
  return weights;
}

/// The coordinates become the components along two directions, made orthonormal.
void TrackedCurve::set_coordinates(Pair directions, const Vector& weights) {
  const CurvePoint metric{.weights = weights, .space = equations().problem().layout().space()};
  scale(directions[0], 1 / metric.length_of(directions[0]));
  add_scaled(directions[1], -metric.inner_product(directions[0], directions[1]), directions[0]);
  scale(directions[1], 1 / metric.length_of(directions[1]));
  for (Vector& direction : directions)
    std::ranges::transform(direction, weights, direction.begin(), std::multiplies{});
  coordinates_ = std::move(directions);
}

Vector TrackedCurve::centre_on(const Solution& solution) {
  const Vector point = on_surface(solution.point);
  Vector weights = surface_weights(point);
  set_coordinates(tangents_at(dynamic_cast<const At&>(*solution.evaluation).waves()), weights);
  weights.pop_back();
  if (hopf_) {
    hopf_->centre_on(equations().wave_at(point), frequency_of(solution.point));
    weights.push_back(std::pow(std::max(first_frequency_, frequency_of(solution.point)), -2));
  }
  return weights;
}

/// Along each, one coordinate grows by 1 and the other stays.
TrackedCurve::Pair TrackedCurve::tangents_at(const Evaluation& waves) {
  const std::vector<Border> borders{{waves.parameter_derivative(0), coordinates_[0]},
                                    {waves.parameter_derivative(1), coordinates_[1]}};
  Pair tangents;
  for (std::size_t j = 0; j < 2; ++j) {
    Vector unit(coordinates_[0].size());
    unit[unit.size() - 2 + j] = 1;
    tangents[j] = solver_.solve(waves, borders, unit, hopf_ ? 1e-5 : 1e-10);
  }
  return tangents;
}

/// `waves` is the evaluation at the point, if there is one already.
Vector TrackedCurve::tests_at(ConstSpan surface_point, double frequency, const Evaluation* waves) {
  if (hopf_) {
    const Complex value =
        hopf_->value(equations().wave_at(surface_point), frequency) / problem().scales().rate;
    return {value.real(), value.imag()};
  }
  // At a fold the surface stands upright over the plane of the parameters.
  const auto [first, second] =
      tangents_at(waves != nullptr ? *waves : *equations().evaluate(surface_point));
  const double area = first.end()[-2] * second.back() - first.back() * second.end()[-2];
  return {fold_weight * area / (parameter_scales_[0] * parameter_scales_[1])};
}

}  // namespace shiftback
