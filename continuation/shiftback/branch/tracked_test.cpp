#include <shiftback/branch/tracked_test.hpp>

#include <shiftback/branch/null_vectors.hpp>
#include <shiftback/branch/projection.hpp>
#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/stability/hopf_test.hpp>
#include <shiftback/stability/neutral_sideband.hpp>
#include <shiftback/stability/normal_form.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Of a point's entries, counted from the end.
Vector along_entry(const CurvePoint& at, Index entry) {
  Vector direction(at.point.size());
  direction.end()[-entry] = 1;
  return direction;
}

/// The real part nearest to zero among the point eigenvalues that count, negative if an odd number
/// of them grow.
template <class Counts>
std::optional<double> nearest_growth(const BranchPoint& point, Counts counts) {
  if (!point.stability || !point.stability->has_sound_eigenvalues()) return std::nullopt;
  double least = point.stability->rate_scale;
  double sign = 1;
  for (const Complex rate : point.stability->point_rates()) {
    if (!counts(rate)) continue;
    least = std::min(least, std::abs(rate.real()));
    if (rate.real() > 0) sign = -sign;
  }
  return sign * least;
}

/// Whether a rate is the upper one of a pair, and no double zero that has been split by its error.
bool is_clear_pair(const BranchPoint& point, Complex rate) {
  constexpr double least_share = 1e-2;
  return rate.imag() > least_share * point.stability.value().rate_scale;
}

/// At a fold the surface stands upright over the plane of the parameters.
class TrackedFold : public TrackedTest {
 public:
  TrackedFold(WaveEquations& equations, Observer& observer) : TrackedTest(equations, observer) {}

  void begin(const CurvePoint& at, Vector chord) override {
    TrackedTest::begin(at, std::move(chord));
    weigh(at);
  }

  double centre_on(const CurvePoint& at, double extra) override {
    weigh(at);
    return TrackedTest::centre_on(at, extra);
  }

  Vector values(ConstSpan point, double /*extra*/, const Evaluation* waves) override {
    const auto tangents =
        surface().tangents(waves != nullptr ? *waves : *equations().evaluate(point), tolerance());
    return {weight_ * (tangents[0].end()[-2] * tangents[1].back() -
                       tangents[0].back() * tangents[1].end()[-2])};
  }

  /// A second eigenvalue is zero where the null vector, as a rate of change, takes no step across
  /// the folds.
  std::optional<double> indicator(PointType type, const CurvePoint& at,
                                  BranchPoint& point) override {
    if (type != PointType::bogdanov_takens) return TrackedTest::indicator(type, at, point);
    const Projection projection(surface(), at, tolerance());
    Vector rate = projection.null_vector();
    rate.resize(equations().problem().layout().size());
    return projection.crossing_part(
        surface().response(*at.evaluation, std::move(rate), tolerance()));
  }

 private:
  /// A fold's parameter is wrong only by the square of its test, so that need not be met as
  /// closely.
  void weigh(const CurvePoint& at) {
    constexpr double slack = 0.01;
    weight_ = slack * std::sqrt(at.weights.end()[-2]) * std::sqrt(at.weights.back());
  }

  double weight_ = 0;
};

/// The extra is the frequency.
class TrackedHopf : public TrackedTest {
 public:
  TrackedHopf(WaveEquations& equations, double first_frequency, const BranchPoint& here,
              Observer& observer)
      : TrackedTest(equations, observer),
        first_frequency_(first_frequency),
        frequency_here_(here.frequency.value_or(first_frequency)),
        test_(equations.problem(), here.wave, frequency_here_, observer),
        observer_(observer) {}

  std::optional<double> first_extra() const override { return frequency_here_; }
  double tolerance() const override { return 1e-5; }

  double centre_on(const CurvePoint& at, double frequency) override {
    TrackedTest::centre_on(at, frequency);
    test_.centre_on(equations().wave_at(at.point), frequency);
    latest_frequency_ = frequency;
    return std::pow(std::max(first_frequency_, frequency), -2);
  }

  Vector values(ConstSpan point, double frequency, const Evaluation* /*waves*/) override {
    // At zero the folds solve these equations too.
    constexpr double least_share = 0.3;
    if (frequency < least_share * latest_frequency_)
      throw ComputationError("the frequency falls to zero");
    const Complex value =
        test_.value(equations().wave_at(point), frequency) / equations().problem().scales().rate;
    return {value.real(), value.imag()};
  }

  Vector by_extra(ConstSpan point, double frequency, const Vector& here) override {
    const double step = 1e-4 * frequency;
    Vector change = difference(values(point, frequency + step, nullptr), here);
    scale(change, 1 / step);
    return change;
  }

  void describe(double frequency, BranchPoint& point) const override {
    point.frequency = frequency;
  }

  std::optional<double> indicator(PointType type, const CurvePoint& at,
                                  BranchPoint& point) override {
    const double frequency = point.frequency.value();
    if (type == PointType::zero_hopf) {
      if (!point.stability) return Projection(surface(), at, tolerance()).determinant();
      return nearest_growth(point, [](Complex rate) { return rate.imag() == 0; });
    }
    if (type == PointType::double_hopf && point.stability &&
        !point.stability->point_rates().empty()) {
      const Complex own = nearest(point.stability->point_rates(), {0, frequency});
      return nearest_growth(point, [&](Complex rate) {
        return is_clear_pair(point, rate) && std::abs(rate - own) > point.stability->resolution;
      });
    }
    if (type != PointType::generalised_hopf) return std::nullopt;
    const auto term = cubic_term_at_hopf(equations().problem().for_wave(point.wave), point.wave,
                                         frequency, test_.function(), observer_);
    if (!term) return std::nullopt;
    point.criticality = term->criticality();
    return term->value;
  }

 private:
  double first_frequency_;  ///< where the curve set out, perhaps on another mesh
  double frequency_here_;
  double latest_frequency_ = frequency_here_;
  HopfTest test_;
  Observer& observer_;
};

/// Long sidebands are neutral where the phase diffusion vanishes. Others are so where their growth,
/// which is largest at some wave number, just reaches zero.
class TrackedSidebands : public TrackedTest {
 public:
  TrackedSidebands(WaveEquations& equations, const BranchPoint& here,
                   const TrackedSidebands* earlier, Observer& observer)
      : TrackedTest(equations, observer), observer_(observer) {
    weigh(here.wave);
    if (earlier != nullptr) {
      if (earlier->finite_) finite_.emplace(*earlier->finite_);
      return;
    }
    const auto found =
        stability(equations.problem(), here.wave, {.count = 0, .is_bifurcation = true}, observer)
            .sidebands;
    if (!found) throw ComputationError("the sidebands of the train are not known");
    // Near a long-wave onset, the first sample differs from it by rounding alone.
    if (found->phase_diffusion - found->least_damping <= found->resolution) return;
    const auto mode =
        std::ranges::find(found->spectrum, found->least_damped, &Sidebands::Mode::wave_number);
    finite_.emplace(mode->wave_number * here.wave.value_of(length_name), mode->rate, observer);
  }

  double centre_on(const CurvePoint& at, double extra) override {
    const Wave wave = equations().wave_at(at.point);
    weigh(wave);
    if (finite_) finite_->centre_on(equations().problem(), wave);
    return TrackedTest::centre_on(at, extra);
  }

  Vector values(ConstSpan point, double /*extra*/, const Evaluation* /*waves*/) override {
    const WaveProblem& problem = equations().problem();
    const Wave wave = equations().wave_at(point);
    // Sidebands are far slower than the rate within a front.
    constexpr double weight_of_growth = 10;
    if (finite_) return {weight_of_growth * finite_->growth(problem, wave) / problem.scales().rate};
    return {weight_ * phase_diffusion(problem, wave, observer_) /
            max_norm(problem.scales().diffusions)};
  }

 private:
  /// The phase diffusion comes from solves. That of a faint train changes with its parameters
  /// as one over the square of its height, and so do its errors.
  void weigh(const Wave& wave) {
    constexpr double slack = 1e-3;
    constexpr double least_height = 0.1;
    const double height = height_of_train(equations().problem(), wave.state);
    weight_ = slack * std::pow(std::clamp(height, least_height, 1.0), 2);
  }

  Observer& observer_;
  double weight_ = 0;
  std::optional<NeutralSideband> finite_;  ///< unless the longest are neutral
};

/// Moore's system. The extra is the force that unfolds the surface, and at a branch point it is
/// stationary along the null vector and in the solved parameter. It is zero too if the branches
/// still cross, which takes a symmetry or a trivial solution.
class TrackedBranchPoint : public TrackedTest {
 public:
  TrackedBranchPoint(WaveEquations& equations, Observer& observer)
      : TrackedTest(equations, observer) {}

  std::optional<double> first_extra() const override { return 0; }

  void begin(const CurvePoint& at, Vector /*chord*/) override {
    Vector direction = generic_direction(at, 0);
    std::fill(direction.end() - 2, direction.end(), 0.0);
    unfold_along(at, std::move(direction));
    // Each is a step of inverse iteration. On a new mesh the point is not quite singular.
    constexpr int passes = 6;
    for (int pass = 0; pass < passes; ++pass) centre_on(at, 0);
  }

  double centre_on(const CurvePoint& at, double /*force*/) override {
    unfold_along(at, surface().tangent(*at.evaluation, 0, tolerance()).direction);
    return 0;
  }

  Vector values(ConstSpan point, double /*force*/, const Evaluation* waves) override {
    // The derivative by a parameter is a difference, as all products of a black box are.
    constexpr double slack_of_difference = 0.01;
    const auto own = waves != nullptr ? nullptr : equations().evaluate(point);
    const Evaluation& at = waves != nullptr ? *waves : *own;
    const WaveProblem& problem = equations().problem();
    const bool is_exact = problem.stepper->is_linearization_exact() &&
                          problem.solver.jacobian == JacobianMethod::exact;
    return {(is_exact ? 1 : slack_of_difference) * surface().tangent(at, 0, tolerance()).force,
            slack_of_difference * surface().tangent(at, 1, tolerance()).force};
  }

  void describe(double force, BranchPoint& /*point*/) const override {
    if (std::abs(force) <= 10 * equations().tolerance()) return;
    throw ComputationError(
        fmt::format(
            "the two branches come apart as {} changes, so there is no curve of branch points",
            equations().varied().back().name),
        "Vary a parameter that keeps the symmetry or the trivial solution, or track a fold of the "
        "imperfect branches");
  }

 private:
  void unfold_along(const CurvePoint& at, Vector null_vector) {
    scale(null_vector, 1 / at.length_of(null_vector));
    Vector column =
        border_against(at, ConstSpan(null_vector).first(null_vector.size() - 1), 0, 1).column;
    scale(column, 1 / at.evaluation->largest_relative(column));
    surface().unfold_by(std::move(column));
    surface().set_coordinates({std::move(null_vector), along_entry(at, 2), along_entry(at, 1)}, at);
  }
};

}  // namespace

void TrackedTest::begin(const CurvePoint& at, Vector chord) {
  surface_.set_coordinates({std::move(chord), along_entry(at, 1)}, at);
}

std::optional<double> TrackedTest::indicator(PointType type, const CurvePoint& /*at*/,
                                             BranchPoint& point) {
  if (type != PointType::zero_hopf) return std::nullopt;
  return nearest_growth(point, [&](Complex rate) { return is_clear_pair(point, rate); });
}

double TrackedTest::centre_on(const CurvePoint& at, double /*extra*/) {
  surface_.set_coordinates(surface_.tangents(*at.evaluation, tolerance()), at);
  return 0;
}

std::unique_ptr<TrackedTest> tracked_test(WaveEquations& equations, const Departure& from,
                                          const BranchPoint& here, const TrackedTest* earlier,
                                          Observer& observer) {
  if (from.point.type == PointType::fold) return std::make_unique<TrackedFold>(equations, observer);
  if (from.point.type == PointType::branch)
    return std::make_unique<TrackedBranchPoint>(equations, observer);
  if (from.point.type == PointType::sideband)
    return std::make_unique<TrackedSidebands>(
        equations, here, dynamic_cast<const TrackedSidebands*>(earlier), observer);
  return std::make_unique<TrackedHopf>(equations, from.point.frequency.value_or(0), here, observer);
}

}  // namespace shiftback
