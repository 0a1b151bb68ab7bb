#include <shiftback/branch/tracked_curve.hpp>

#include <shiftback/branch/double_zero.hpp>
#include <shiftback/kind/converge.hpp>
#include <shiftback/mesh/move.hpp>
#include <shiftback/solver/borders.hpp>
#include <utility>

namespace shiftback {
namespace {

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
        extra_(curve.extra_of(point)),
        waves_(curve.equations().evaluate(surface_point_)),
        residual_(waves_->residual().begin(), waves_->residual().end()) {
    add_scaled(residual_, extra_, test().surface().unfolding());
    // Where a curve of Hopf points ends, its test has no meaning.
    const bool is_at_end = curve.tracked_type() == PointType::hopf && extra_ == 0;
    std::ranges::copy(is_at_end ? Vector(2) : test().values(surface_point_, extra_, waves_.get()),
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

  const std::shared_ptr<const Evaluation>& waves() const { return waves_; }

 private:
  struct Derivatives {
    std::vector<Border> borders;  ///< for the solved parameter, and the extra
    Vector by_parameter;
  };

  TrackedTest& test() const { return *curve_.test_; }

  const Derivatives& derivatives() const {
    if (derivatives_) return *derivatives_;
    // Not those in the residual: the curve may have been centred anew since.
    const Vector tests = test().values(surface_point_, extra_, waves_.get());
    Surface& surface = test().surface();
    const auto tangents = surface.tangents(*waves_, test().tolerance());
    std::vector<Vector> gradients(tests.size(), Vector(surface_point_.size()));
    for (std::size_t j = 0; j < tangents.size(); ++j) {
      Vector moved = surface_point_;
      add_scaled(moved, difference_step, tangents[j]);
      const Vector change = difference(test().values(moved, extra_, nullptr), tests);
      for (std::size_t i = 0; i < tests.size(); ++i)
        add_scaled(gradients[i], change[i] / difference_step, surface.coordinates()[j]);
    }

    Derivatives result{{{waves_->parameter_derivative(0)}}, waves_->parameter_derivative(1)};
    const Vector by_extra = test().by_extra(surface_point_, extra_, tests);
    if (curve_.has_extra()) {
      result.borders.push_back({surface.unfolding()});
      result.borders.back().column.resize(waves_->residual().size());
    }
    for (std::size_t i = 0; i < tests.size(); ++i) {
      result.by_parameter.push_back(gradients[i].back());
      gradients[i].pop_back();
      if (curve_.has_extra()) gradients[i].push_back(by_extra[i]);
      result.borders[i].row = std::move(gradients[i]);
    }
    return derivatives_.emplace(std::move(result));
  }

  TrackedCurve& curve_;
  Vector surface_point_;
  double extra_;
  std::shared_ptr<const Evaluation> waves_;
  Vector residual_;
  mutable std::optional<Derivatives> derivatives_;
};

TrackedCurve::TrackedCurve(const WaveProblem& problem, const Departure& from,
                           const BranchPoint& here, const Varied& varied, Observer& observer,
                           const TrackedTest* earlier)
    : WaveCurve(problem, here.wave, {{from.parameter, scale_of_solved(from)}, varied}),
      from_(from),
      observer_(observer),
      solved_scale_(scale_of_solved(from)),
      latest_solved_(here.wave.value_of(from.parameter)),
      latest_varied_(here.wave.value_of(varied.name)),
      test_(tracked_test(equations(), from, here, earlier, observer)) {
  const Vector point = equations().point_of(here.wave);
  const auto point_beside = [&](const Wave& wave) {
    return equations().point_of(aligned_with(problem, here.wave, wave));
  };
  test_->begin(centred({point, equations().evaluate(point)}),
               difference(point_beside(from.point.wave), point_beside(from.neighbour)));
}

std::unique_ptr<WaveCurve> TrackedCurve::on(const WaveProblem& other, BranchPoint& here) const {
  // The tests have no derivatives across the surface, so the point goes onto that first. At a fold
  // there may be none at its parameters.
  if (from_.point.type != PointType::fold) here.wave = converge(other, here.wave, observer_);
  auto curve =
      std::make_unique<TrackedCurve>(other, from_, here, varied().back(), observer_, test_.get());
  curve->solved_scale_ = solved_scale_;
  curve->equations().set_range(0, solved_scale_);
  return curve;
}

Vector TrackedCurve::on_surface(ConstSpan point) const {
  Vector result(point.begin(), point.end());
  if (has_extra()) result.erase(result.end() - 2);
  return result;
}

CurvePoint TrackedCurve::place_on_surface(const CurvePoint& place) const {
  return {{on_surface(place.point), dynamic_cast<const At&>(*place.evaluation).waves()},
          on_surface(place.tangent),
          on_surface(place.weights),
          place.space};
}

Complex TrackedCurve::heading_in_plane(const CurvePoint& place) const {
  const Index solved = std::ssize(place.point) - solved_entry();
  return {place.tangent[solved] * std::sqrt(place.weights[solved]), place.heading()};
}

/// Those of modulated waves would mean other points, and those of sidebands none.
std::map<PointType, double> TrackedCurve::indicators(const CurvePoint& place, BranchPoint& point,
                                                     std::optional<PointType> only) {
  std::map<PointType, double> found;
  if (point.wave.modulation || tracked_type() == PointType::sideband) return found;
  const CurvePoint at = place_on_surface(place);
  for (const PointType type : {PointType::bogdanov_takens, PointType::generalised_hopf,
                               PointType::zero_hopf, PointType::double_hopf}) {
    if (const auto value =
            only.value_or(type) == type ? test_->indicator(type, at, point) : std::nullopt)
      found[type] = *value;
  }
  return found;
}

/// The equations of a Hopf point are singular there, and ill conditioned nearby. But all else is
/// even in the frequency, which gives a good guess.
std::optional<CurvePoint> TrackedCurve::end_ahead(const CurvePoint& place, bool is_stalled) {
  constexpr double small_share = 0.12;  // of the first frequency
  constexpr double longest_way = 0.1;
  constexpr double least_reach = 0.02;
  if (tracked_type() != PointType::hopf) return std::nullopt;
  const double frequency = extra_of(place.point);
  const double fall = -extra_of(place.tangent);
  if (!(fall > 0) || (!is_stalled && frequency > small_share * from_.point.frequency.value()))
    return std::nullopt;

  const CurvePoint from = place_on_surface(place);
  const double way = frequency / (2 * fall) * from.length_of(from.tangent);
  if (way > longest_way) return std::nullopt;
  Vector point = from.point;
  add_scaled(point, frequency / (2 * fall), from.tangent);
  const auto found = double_zero_near(equations(), test_->surface(), std::move(point),
                                      std::max(way, least_reach), observer_);
  if (!found) return std::nullopt;
  point = *found;
  point.insert(point.end() - 1, 0);
  CurvePoint end = place;
  end.evaluation = evaluate(point);
  end.point = std::move(point);
  return end;
}

Vector TrackedCurve::point_of(const Wave& wave) {
  Vector point = equations().point_of(wave);
  if (const auto extra = test_->first_extra()) point.insert(point.end() - 1, *extra);
  return point;
}

BranchPoint TrackedCurve::describe(const Solution& solution) {
  const Evaluation& waves = *dynamic_cast<const At&>(*solution.evaluation).waves();
  BranchPoint point{.wave = equations().wave_at(on_surface(solution.point), waves.residual())};
  test_->describe(extra_of(solution.point), point);
  return point;
}

std::shared_ptr<const Evaluation> TrackedCurve::evaluate(ConstSpan point) {
  return std::make_shared<const At>(*this, point);
}

CurvePoint TrackedCurve::centred(Solution on_surface) {
  CurvePoint at{std::move(on_surface)};
  at.space = problem().layout().space();
  at.weights = WaveCurve::centre_on(at);
  const double solved = at.point.end()[-2];
  constexpr double trace = 1e-3;
  const double change = std::abs(solved - std::exchange(latest_solved_, solved));
  const double step = std::abs(at.parameter() - std::exchange(latest_varied_, at.parameter())) /
                      parameter_scale(at.parameter());
  if (change > 0 && std::abs(solved) > trace * solved_scale_) {
    // The scale comes down with the value, unless that is on its way through zero, or to touch it.
    constexpr double most_multiple_of_value = 10;
    solved_scale_ =
        std::min(solved_scale_, std::max(most_multiple_of_value * std::abs(solved), change / step));
    equations().set_range(0, solved_scale_);
  }
  at.weights.push_back(std::pow(std::max(solved_scale_, std::abs(solved)), -2));
  at.weights.push_back(std::pow(parameter_scale(at.parameter()), -2));
  return at;
}

Vector TrackedCurve::centre_on(const Solution& solution) {
  CurvePoint at =
      centred({on_surface(solution.point), dynamic_cast<const At&>(*solution.evaluation).waves()});
  at.weights.back() = test_->centre_on(at, extra_of(solution.point));
  if (!has_extra()) at.weights.pop_back();
  return std::move(at.weights);
}

}  // namespace shiftback
