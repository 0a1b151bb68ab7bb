#include <shiftback/kind/ring_wave.hpp>

#include <shiftback/equations/phase_condition.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/neutral/direction.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/result/measures.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Of the scales: the range of a uniform state, and that of a train which has all but become one.
constexpr double trace_of_train = 1e-4;
constexpr double faint_train = 0.02;

Collapse flattened(const WaveProblem& problem, ConstSpan state) {
  return Collapse(fmt::format("the train collapsed onto the uniform state {} = {:.4g}",
                              problem.layout().fields.front().name, state.front()));
}

/// The extra unknown is the speed.
class TrainClosure : public WaveClosure {
 public:
  using WaveClosure::WaveClosure;

  Vector extras_of(const Wave& wave) override { return {wave.speed}; }

  Vector weights(const WaveVariables& at) override {
    return {std::pow(std::max(std::abs(at.extras[0]), problem().scales().speed()), -2)};
  }

  /// Beyond the uniform state, a branch would only come back with its trains half a wave on.
  void set_reference(const WaveVariables& at) override {
    if (is_uniform(problem(), at.state)) throw flattened(problem(), at.state);
    PhaseCondition next(layout(), at.state, field_scales(problem(), at.state));
    if (!phase_.gradient().empty() && dot(phase_.gradient(), layout().slope_of(at.state)) < 0)
      throw flattened(problem(), at.state);
    phase_ = std::move(next);
  }

  Frame frame(const WaveVariables& at) override {
    return {at.extras[0], problem().closed_domain()};
  }
  Vector conditions(const WaveVariables& at) override { return {phase_.value(at.state)}; }

  std::vector<Border> borders(const WaveVariables& /*at*/, const WaveMap& map) override {
    Border border{Vector(layout().size()), phase_.gradient()};
    map.speed_derivative(border.column);
    scale(border.column, -1 / map.duration());
    border.row.push_back(0);
    return {std::move(border)};
  }

  /// A pattern that stands has no more speed than the solver leaves.
  void describe(const WaveVariables& /*at*/, Wave& wave) override {
    wave.motion = Motion::own_speed;
    if (wave.residual &&
        std::abs(wave.speed) < problem().solver.tolerance * problem().scales().speed())
      wave.speed = 0;
  }

 private:
  PhaseCondition phase_;
};

/// A black box is stepped between walls, which the margins of a ring must keep out of reach. Then
/// it does not matter where the ring is cut.
Check seam_check(const WaveProblem& problem, const Wave& wave) {
  constexpr double largest_share = 1e-4;
  const Layout& layout = problem.layout();
  const auto turned = [&](Vector state) {
    for (Index f = 0; f < layout.field_count(); ++f) {
      const Span field = layout.writable_field(state, f);
      std::rotate(field.begin(), field.begin() + layout.grid.sites / 3, field.end());
    }
    return state;
  };
  const auto step = [&](const Vector& state) {
    Vector image(state.size());
    ShiftBackMap(problem, wave.parameters, {0, problem.closed_domain()}, state,
                 ShiftBackMap::Derivative::none)
        .image(image);
    return image;
  };
  const double change =
      relative_size(layout, difference(step(turned(wave.state)), turned(step(wave.state))),
                    field_scales(problem, wave.state, 1));
  const double expected = height_of_train(problem, wave.state) *
                          std::min(problem.stepper->duration() * problem.scales().rate, 1.0);
  return {"seam", change / (expected + 100 * problem.stepper->noise() / largest_share),
          largest_share,
          "the step depends on where the ring is cut, so it feels the stepper's walls, or x",
          "Shorten the stepper's duration, or put several periods on the ring"};
}

}  // namespace

double height_of_train(const WaveProblem& problem, ConstSpan state) {
  Vector ranges;
  for (const Measures& field : measure(problem.layout(), state)) ranges.push_back(field.range());
  return relative_size(ranges, field_scales(problem, state, 1));
}

bool is_uniform(const WaveProblem& problem, ConstSpan state) {
  return height_of_train(problem, state) < trace_of_train;
}

void RingWave::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  const Speed::Rule rule = problem.wave.speed.rule;
  if (problem.stepper->is_random())
    throw SettingError("lattice.periodic", "the waves of a random stepper are not found on a ring");
  if (rule == Speed::Rule::prescribed || rule == Speed::Rule::critical)
    throw SettingError(
        "wave.speed",
        R"(on a ring the length decides the speed; set wave.speed = "free", and vary )"
        "lattice.length");
  if (problem.wave.closure == Closure::regularized)
    throw SettingError("wave.closure", "the regularized closure has walls, and a ring has none");
  if (rule != Speed::Rule::none && is_uniform(problem, guess))
    throw SettingError("lattice.periodic",
                       R"(the guess is uniform, and so is no train; give one that varies, or set )"
                       R"(wave.speed = "none" for the uniform state, from which trains are born)");
}

void RingWave::check_speed_can_vary(const WaveProblem& /*problem*/, ConstSpan /*state*/) const {
  throw SettingError("lattice.periodic",
                     "on a ring the length decides the speed; vary lattice.length instead");
}

Wave RingWave::find(const WaveProblem& problem, Vector guess, Observer& observer) const {
  Wave start{.state = std::move(guess), .parameters = problem.parameters};
  if (is_uniform(problem, start.state)) return find_from(problem, std::move(start), observer);
  start.speed = estimated_speed(problem, start.state);
  Wave wave = find_from(problem, std::move(start), observer);
  if (!is_uniform(problem, wave.state)) return wave;
  if (problem.wave.speed_guess.value_or(0) != 0) throw flattened(problem, wave.state);
  observer.warning("the guess has a pattern, but the solution is uniform");
  return find(problem, std::move(wave.state), observer);
}

std::unique_ptr<WaveClosure> RingWave::closure(WaveProblem problem, const Wave& wave) const {
  if (is_uniform(problem, wave.state)) return std::make_unique<WaveClosure>(std::move(problem));
  return std::make_unique<TrainClosure>(std::move(problem));
}

/// To turn a train of the Ginzburg-Landau kind is to translate it.
NeutralModes RingWave::invariances(const WaveProblem& problem, const Wave& wave) const {
  NeutralModes modes = SteadyState::invariances(problem, wave);
  if (!translates(problem, wave)) return modes;
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, wave.state);
  Vector slope = layout.slope_of(wave.state);
  scale_fields(layout, slope, reciprocals(scales));
  drop_symmetries_along(modes, layout, wave.state, scales, slope);
  return modes;
}

std::optional<std::string> RingWave::end_of_branch(const WaveProblem& problem, const Wave& from,
                                                   const Wave& to, double /*heading*/) const {
  // One that rides on a high level is faint too, but does not fall as fast.
  constexpr double steep_fall = 0.7;
  const double height = height_of_train(problem, to.state);
  const double before = height_of_train(problem, from.state);
  const bool fades = height < std::min(faint_train, steep_fall * before) ||
                     height < std::min(10 * trace_of_train, before);
  if (!translates(problem, from) || !fades) return std::nullopt;
  return "the train has all but faded into the uniform state, so its branch ends";
}

void RingWave::check_state(const WaveProblem& problem, ConstSpan state) const {
  if (problem.wave.speed.rule != Speed::Rule::none && is_uniform(problem, state))
    throw flattened(problem, state);
}

std::vector<Check> RingWave::checks(const WaveProblem& problem, const Wave& wave,
                                    bool simulates) const {
  if (!simulates || !translates(problem, wave))
    return SteadyState::checks(problem, wave, simulates);
  std::vector<Check> found;
  if (!problem.stepper->is_linearization_exact()) found.push_back(seam_check(problem, wave));
  found.push_back(speed_in_simulation(problem, wave));
  return found;
}

}  // namespace shiftback
