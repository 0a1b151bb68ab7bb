#include <shiftback/kind/selected_wave.hpp>

#include <shiftback/kind/converge.hpp>
#include <shiftback/kind/free_wave.hpp>
#include <shiftback/kind/front_search.hpp>
#include <shiftback/kind/invasion_front.hpp>
#include <shiftback/kind/sharp_edge.hpp>

namespace shiftback {
namespace {

/// How nearly a front of this speed is pulled: the critical decay rate over that of its steep edge.
double pull_on(const Spreading& spreading, double speed) {
  return spreading.decay / spreading.steep_decay_at(speed);
}

/// With less pull, a pushed front is found as if the state ahead were stable, which it may turn.
/// Either closure is kept a little beyond, so that a branch does not flip between them.
constexpr double weak_pull = 0.25;
constexpr double pull_overlap = 0.05;

/// The tail is small, so its condition need not be met as closely as the equations of the fields.
constexpr double tail_weight = 0.01;

/// A front into a stable state, or a strongly pushed one.
class UnpulledFront : public FreeSpeed {
 public:
  using FreeSpeed::FreeSpeed;

  double validity(const WaveVariables& at) override {
    const auto& spreading = spreading_at(at.parameters);
    return weak_pull + pull_overlap - (spreading ? pull_on(*spreading, at.extras[0]) : 0);
  }
};

class PulledEdge : public OpenEdge {
 public:
  using OpenEdge::OpenEdge;

  void describe(const WaveVariables& at, Wave& wave) override {
    OpenEdge::describe(at, wave);
    wave.regime = Regime::pulled;
  }

  double validity(const WaveVariables& at) override { return slowness(at); }

  Handover hand_over(Wave wave) override {
    wave.regime = Regime::pushed;
    return {std::move(wave), true};
  }
};

/// A pushed front: of all those fronts, the one whose edge is a single steep exponential. Its decay
/// rate is a second extra unknown, and gives the speed. The length of the domain plays no part, and
/// the equations stay regular where the front turns pulled.
class SteepEdge : public OpenEdge {
 public:
  using OpenEdge::OpenEdge;

  Vector extras_of(const Wave& wave) override;
  Vector weights(const WaveVariables& at) override;
  void set_reference(const WaveVariables& at) override;
  Frame frame(const WaveVariables& at) override;
  Vector conditions(const WaveVariables& at) override;
  std::vector<Border> borders(const WaveVariables& at, const WaveMap& map) override;
  void describe(const WaveVariables& at, Wave& wave) override;
  double validity(const WaveVariables& at) override;
  Handover hand_over(Wave wave) override;

 private:
  std::optional<LeadingEdge> tail_;
};

Vector SteepEdge::extras_of(const Wave& wave) {
  return {wave.source, invasion_at(wave.parameters).steep_decay_at(wave.speed)};
}

Vector SteepEdge::weights(const WaveVariables& at) { return {0, std::pow(at.extras[1], -2)}; }

void SteepEdge::set_reference(const WaveVariables& at) {
  OpenEdge::set_reference(at);
  tail_.emplace(problem(), invasion_at(at.parameters), at.state, invader_ahead(at.parameters));
}

Frame SteepEdge::frame(const WaveVariables& at) {
  const double decay = at.extras[1];
  if (!(decay > 0 && decay * layout().grid.dx < steepest_decay)) {
    throw ComputationError("the leading edge of the front is lost");
  }
  return frame_at(at, invasion_at(at.parameters).speed_at(decay));
}

Vector SteepEdge::conditions(const WaveVariables& at) {
  Vector values = OpenEdge::conditions(at);
  values.push_back(tail_weight *
                   tail_->slowness(at.state, invader_ahead(at.parameters), at.extras[1]));
  return values;
}

std::vector<Border> SteepEdge::borders(const WaveVariables& at, const WaveMap& map) {
  const Spreading& spreading = invasion_at(at.parameters);
  const double decay = at.extras[1];
  const double h = 1e-3 * decay;
  Border tail{speed_column(map), tail_->gradient(at.state, invader_ahead(at.parameters), decay)};
  scale(tail.column, (spreading.speed_at(decay + h) - spreading.speed_at(decay - h)) / (2 * h));
  scale(tail.row, tail_weight);
  tail.row.insert(tail.row.end() - 1, 0);  // it does not depend on the flux
  return {phase_border(source_column(at), 2), std::move(tail)};
}

void SteepEdge::describe(const WaveVariables& at, Wave& wave) {
  OpenEdge::describe(at, wave);
  wave.motion = Motion::own_speed;
  wave.regime = Regime::pushed;
}

double SteepEdge::validity(const WaveVariables& at) {
  const double pull = invasion_at(at.parameters).decay / at.extras[1];
  return std::min(1 - pull, pull - (weak_pull - pull_overlap));
}

WaveClosure::Handover SteepEdge::hand_over(Wave wave) {
  const bool is_pulled = pull_on(invasion_at(wave.parameters), wave.speed) > (1 + weak_pull) / 2;
  if (is_pulled) wave.regime = Regime::pulled;
  return {std::move(wave), is_pulled};
}

}  // namespace

void SelectedWave::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  TravellingWave::check_settings(problem, guess);
  invades(problem, guess);  // which throws if no steady front can
}

std::unique_ptr<WaveClosure> SelectedWave::closure(WaveProblem problem, const Wave& wave) const {
  if (wave.regime == Regime::pulled) return std::make_unique<PulledEdge>(std::move(problem), wave);
  const auto spreading = invasion_by(problem, wave);
  if (spreading && has_sharp_edge(problem, *spreading, wave.speed))
    return std::make_unique<SharpEdge>(std::move(problem), wave);
  if (!spreading || pull_on(*spreading, wave.speed) < weak_pull)
    return std::make_unique<UnpulledFront>(std::move(problem), wave);
  return std::make_unique<SteepEdge>(std::move(problem), wave);
}

std::optional<double> SelectedWave::set_speed(const WaveProblem& problem, const Wave& start) const {
  const auto spreading = invasion_by(problem, start);
  return spreading ? std::optional(spreading->speed) : std::nullopt;
}

Wave SelectedWave::find_from(const WaveProblem& problem, const Wave& start,
                             Observer& observer) const {
  return invasion_by(problem, start) ? selected_front(problem, start, observer)
                                     : converge(problem, start, observer);
}

std::optional<std::string> SelectedWave::speed_warning(const WaveProblem& problem,
                                                       const Wave& wave) const {
  if (!wave.critical_speed) return std::nullopt;
  const Spreading spreading = invasion_by(problem, wave).value();
  if (has_sharp_edge(problem, spreading, wave.speed) ||
      LeadingEdge(problem, spreading, wave.state,
                  FarStates(problem, wave).leading_state(wave.parameters)[spreading.field])
          .is_linear())
    return std::nullopt;
  return "the domain ends before the edge of the front is small, so it is uncertain whether the "
         "front is pulled or pushed; leave more room ahead of it";
}

}  // namespace shiftback
