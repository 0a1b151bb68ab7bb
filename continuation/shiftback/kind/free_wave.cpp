#include <shiftback/kind/free_wave.hpp>

#include <shiftback/far/orientation.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {

/// Relative to the speed or, for a slow wave, to the speed that the width of its front and the
/// fastest rate of the leading state suggest.
Vector FreeSpeed::weights(const WaveVariables& at) {
  const double width = front_of(problem(), at.state).width;
  const auto rates = far().leading_dispersion(at.parameters).rates(0);
  double speed = std::max(std::abs(at.extras[0]), problem().scales().speed());
  for (Index f = 0; f < layout().field_count(); ++f) {
    speed = std::max(speed, std::abs(rates[f]) * width);
  }
  return {1 / (speed * speed)};
}

void FreeSpeed::describe(const WaveVariables& at, Wave& wave) {
  TravellingClosure::describe(at, wave);
  if (const auto& spreading = spreading_at(at.parameters);
      spreading && spreading->lead(wave.speed) > 0)
    wave.regime = Regime::pushed;
}

/// Between stable states either orientation gives the same wave, so the first one is kept until
/// the medium clearly flows the other way. A branch through a standing wave then has no seam there.
std::optional<Orientation> FreeSpeed::turned(const Wave& wave) {
  constexpr double clear_share = 0.25;
  const double flow = inflow(problem(), wave, leading(), far().leading_state(wave.parameters));
  if (flow >= 0) return std::nullopt;
  const bool is_clear = flow < -clear_share * problem().scales().speed();
  const auto side =
      is_clear ? leading_side(problem(), wave) : imposed_leading_side(problem(), wave);
  if (side.value_or(leading()) == leading()) return std::nullopt;
  return orientation_towards(problem(), wave, *side);
}

std::unique_ptr<WaveClosure> FreeWave::closure(WaveProblem problem, const Wave& wave) const {
  return std::make_unique<FreeSpeed>(std::move(problem), wave, steady_spreading);
}

std::optional<std::string> FreeWave::speed_warning(const WaveProblem& /*problem*/,
                                                   const Wave& wave) const {
  if (!wave.critical_speed || wave.regime == Regime::pushed) return std::nullopt;
  return fmt::format(
      "the speed {:.6g} is {} the critical speed {:.6g}, so the length of the domain picked "
      R"(it; for a pulled front set wave.speed = "selected")",
      wave.speed, wave.speed < *wave.critical_speed ? "below" : "above", *wave.critical_speed);
}

}  // namespace shiftback
