#include <shiftback/kind/invasion_front.hpp>

#include <numbers>

namespace shiftback {
namespace {

/// Says whether the front is pulled.
class CriticalEdge : public OpenEdge {
 public:
  using OpenEdge::OpenEdge;

  void describe(const WaveVariables& at, Wave& wave) override {
    OpenEdge::describe(at, wave);
    if (slowness(at) >= 0) wave.regime = Regime::pulled;
  }
};

}  // namespace

/// The flux spreads over a few sites within a coarse step. Left in the last site alone, it would
/// give the same wave, but with a kink at the end.
Vector OpenEdge::source_column(const WaveVariables& at) {
  const Grid& grid = layout().grid;
  const double spread = invasion_at(at.parameters).diffusion * problem().stepper->duration();
  const double width = spread > 0 ? 2 * std::sqrt(spread) : 0.01 * grid.dx;
  // For the heat equation, the share of a steady influx that has got farther than z widths.
  const auto beyond = [](double z) {
    return (1 + 2 * z * z) * std::erfc(z) - 2 * std::numbers::inv_sqrtpi * z * std::exp(-z * z);
  };
  Vector column(layout().size());
  const double cell = grid.dx / width;
  for (Index k = 0; k < grid.sites && k * cell < 6; ++k) {
    const Index site = end_site(grid, leading()) - outward(leading()) * k;
    if (!layout().own().contains(site)) continue;
    column[layout().position(invader_, site)] =
        (beyond((k + 1) * cell) - beyond(k * cell)) / grid.dx;
  }
  return column;
}

double OpenEdge::slowness(const WaveVariables& at) {
  const Spreading& spreading = invasion_at(at.parameters);
  const double ahead = invader_ahead(at.parameters);
  return LeadingEdge(problem(), spreading, at.state, ahead)
      .slowness(at.state, ahead, spreading.decay);
}

void OpenEdge::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  wave.source = at.extras[0];
}

void PrescribedFront::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  TravellingWave::check_settings(problem, guess);
  if (invades(problem, guess)) return;
  throw SettingError("wave.speed",
                     "a speed cannot be prescribed here: no disturbance grows in the state that "
                     "the wave moves into, so it "
                     R"(has a speed of its own; set speed = "free", and give the number as )"
                     "speed_guess");
}

std::unique_ptr<WaveClosure> PrescribedFront::closure(WaveProblem problem, const Wave& wave) const {
  return std::make_unique<OpenEdge>(std::move(problem), wave);
}

std::optional<double> PrescribedFront::set_speed(const WaveProblem& problem,
                                                 const Wave& /*start*/) const {
  return problem.wave.speed.value;
}

void CriticalFront::check_settings(const WaveProblem& problem, ConstSpan guess) const {
  TravellingWave::check_settings(problem, guess);
  if (invades(problem, guess)) return;
  throw SettingError("wave.speed",
                     "no disturbance grows in the state that the wave moves into, so there is no "
                     "critical speed; the wave has a "
                     R"(speed of its own: set speed = "free")");
}

std::unique_ptr<WaveClosure> CriticalFront::closure(WaveProblem problem, const Wave& wave) const {
  return std::make_unique<CriticalEdge>(std::move(problem), wave);
}

std::optional<double> CriticalFront::set_speed(const WaveProblem& problem,
                                               const Wave& start) const {
  return critical_speed(problem, start);
}

std::optional<std::string> CriticalFront::speed_warning(const WaveProblem& /*problem*/,
                                                        const Wave& wave) const {
  if (!wave.critical_speed || wave.regime == Regime::pulled) return std::nullopt;
  return "at the critical speed the front overshoots the unstable state, if only far out, so steep "
         "initial data will "
         R"(form a faster, pushed front; find that with wave.speed = "selected")";
}

}  // namespace shiftback
