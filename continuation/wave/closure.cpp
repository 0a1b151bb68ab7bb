#include <shiftback/wave/closure.hpp>

#include <numbers>

namespace shiftback {

ExtraUnknown choose_closure(const WaveSettings& settings,
                            const std::optional<Spreading>& spreading) {
  const Speed::Rule rule = settings.speed.rule;
  if (rule == Speed::Rule::critical && !spreading) {
    throw SettingError("wave.speed",
                       "the state ahead is stable, so it has no critical speed; the wave has a "
                       R"(speed of its own: set speed = "free")");
  }
  if (settings.closure == Closure::regularized) {
    if (rule != Speed::Rule::free) return ExtraUnknown::alpha;
    throw SettingError("wave.closure",
                       "the regularized closure corrects a given speed, so the speed cannot be "
                       R"(free too; give a number as the speed, or set closure = "auto")");
  }
  if (rule == Speed::Rule::free) return ExtraUnknown::speed;
  if (spreading) return ExtraUnknown::source;
  throw SettingError("wave.speed",
                     "a speed cannot be prescribed here: the state ahead is stable, so the wave "
                     R"(has a speed of its own; set speed = "free", and give the number as )"
                     "speed_guess");
}

Vector source_profile(const WaveProblem& problem, const Spreading& spreading) {
  const Layout& layout = problem.layout();
  const double width = 2 * std::sqrt(spreading.diffusion * problem.stepper->duration());
  // For the heat equation, the share of a steady influx that has got farther than z widths.
  const auto beyond = [](double z) {
    return (1 + 2 * z * z) * std::erfc(z) - 2 * std::numbers::inv_sqrtpi * z * std::exp(-z * z);
  };
  Vector profile(layout.size());
  const Span field = layout.writable_field(profile, spreading.field);
  const double cell = layout.grid.dx / width;
  for (Index k = 0; k < layout.grid.sites && k * cell < 6; ++k) {
    field[layout.grid.sites - 1 - k] = (beyond(k * cell) - beyond((k + 1) * cell)) / layout.grid.dx;
  }
  return profile;
}

}  // namespace shiftback
