#include <shiftback/branch/onset.hpp>

#include <shiftback/kind/modulated_closure.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/wave/ring_position.hpp>

#include <numbers>
#include <numeric>

namespace shiftback {
namespace {

std::span<const Complex> field_of(const Layout& layout, const std::vector<Complex>& function,
                                  Index f) {
  return std::span(function).subspan(f * layout.grid.sites, layout.grid.sites);
}

/// An eigenfunction of a uniform state is one Fourier mode, or mixes it with its mirror image. Of
/// those two, this is the one that travels to the right.
Index mode_of(const Layout& layout, const std::vector<Complex>& function) {
  constexpr double least_share = 1e-6;
  const auto power = [&](Index mode) {
    double sum = 0;
    for (Index f = 0; f < layout.field_count(); ++f)
      sum += std::norm(fourier_coefficient(field_of(layout, function, f), mode));
    return sum;
  };
  std::vector<Index> modes(layout.grid.sites / 2);
  std::iota(modes.begin(), modes.end(), -layout.grid.sites / 4);
  const Index strongest = std::ranges::max(modes, {}, power);
  return strongest > 0 && power(-strongest) > least_share * power(strongest) ? -strongest
                                                                             : strongest;
}

void remove_part(const Space& space, const Vector& direction, std::vector<Complex>& function) {
  const std::vector<Complex> along(direction.begin(), direction.end());
  const Complex share =
      product_of(space.ranks(), along, function) / space.dot(direction, direction);
  for (std::size_t i = 0; i < function.size(); ++i) function[i] -= share * direction[i];
}

/// Of the ellipse that Re(function exp(i t)) runs through: the major and the minor one.
std::pair<Vector, Vector> axes_of(const Space& space, std::vector<Complex> function) {
  const auto [real, imaginary] = parts_of(function);
  const Complex square(space.dot(real, real) - space.dot(imaginary, imaginary),
                       2 * space.dot(real, imaginary));
  for (Complex& entry : function) entry *= std::polar(1.0, -std::arg(square) / 2);
  return parts_of(function);
}

}  // namespace

std::optional<Onset> Onset::at(const WaveProblem& problem, const BranchPoint& point, Varied varied,
                               Observer& observer) {
  const Wave& wave = point.wave;
  const bool may_be_train =
      problem.wave.is_periodic && !wave.modulation && is_uniform(problem, wave.state);
  const bool oscillates = point.type == PointType::hopf || point.type == PointType::period_doubling;
  if (!oscillates && !(may_be_train && point.type == PointType::branch)) return std::nullopt;

  const CriticalMode mode(problem, wave, critical_frequency(point).value_or(0), observer);
  Onset onset(problem, std::move(varied), with_neutral_modes(problem, wave));
  onset.scales_ = mode.weighting.scales;
  if (const Index fourier_mode = may_be_train ? mode_of(problem.layout(), mode.function) : 0;
      fourier_mode != 0) {
    onset.become_train(mode, fourier_mode, oscillates);
  } else if (oscillates) {
    onset.become_modulated(mode);
  } else {
    return std::nullopt;
  }
  return onset;
}

void Onset::set_ripple(Vector ripple, Vector largest) {
  const Layout& layout = problem_.layout();
  for (Vector* change : {&ripple, &largest}) scale_fields(layout, *change, scales_);
  scales_ = field_scales(problem_, centre_.state, 1);
  for (Vector* change : {&ripple, &largest}) scale_fields(layout, *change, reciprocals(scales_));
  ripple_ = std::move(ripple);
  scale(ripple_, 1 / layout.space().max_norm(largest));
}

void Onset::become_train(const CriticalMode& mode, Index fourier_mode, bool travels) {
  const Layout& layout = problem_.layout();
  wave_number_ = 2 * std::numbers::pi * fourier_mode / layout.grid.length();
  if (travels) centre_.speed = -mode.rate.imag() / wave_number_;
  Vector ripple;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const Complex height = fourier_coefficient(field_of(layout, mode.function, f), fourier_mode);
    for (Index site = 0; site < layout.grid.sites; ++site)
      ripple.push_back((height * std::polar(1.0, wave_number_ * layout.grid.x(site))).real());
  }
  set_ripple(ripple, ripple);
}

/// The ripple has no part that only moves or delays the wave.
void Onset::become_modulated(const CriticalMode& mode) {
  const Layout& layout = problem_.layout();
  const WaveKind& kind = kind_of(problem_);
  const bool translates = kind.translates(problem_, centre_);
  std::vector<Complex> function = mode.unweighted(layout);
  if (translates) {
    Vector slope = layout.slope_of(centre_.state);
    scale_fields(layout, slope, reciprocals(scales_));
    remove_part(layout.space(), slope, function);
  }
  if (centre_.modulation) {
    remove_part(
        layout.space(),
        change_of_shape(problem_, centre_.parameters, kind.perturbation_frame(problem_, centre_),
                        centre_.state, translates, centre_.modulation->period),
        function);
  }
  // The condition on the phase keeps a growing oscillation on its minor axis, and would drive it
  // off the other.
  const auto [major, minor] = axes_of(layout.space(), std::move(function));
  set_ripple(centre_.modulation ? major : minor, major);
  centre_.modulation = {2 * std::numbers::pi / mode.rate.imag()};
  problem_.wave.is_modulated = true;
}

void Onset::complete(BranchPoint& point) const {
  if (!point.frequency) return;
  if (wave_number_ != 0) {
    point.wave.speed = -*point.frequency / wave_number_;
  } else {
    point.wave.modulation = {2 * std::numbers::pi / *point.frequency};
    if (point.wave.extrapolation)
      point.wave.modulation->period_on_mesh = centre_.modulation.value().period;
  }
}

/// The plane is normal to the ripple, so the known waves do not meet it nearby.
CurvePoint Onset::leave(double distance, const Junction::Entry& enter) const {
  const Layout& layout = problem_.layout();
  Vector change = ripple_;
  scale_fields(layout, change, scales_);
  Wave wave = centre_;
  add_scaled(wave.state, distance, change);
  wave.neutral_modes = kind_of(problem_).invariances(problem_, wave);
  for (const NeutralMode& mode : centre_.neutral_modes.value()) {
    if (mode.kind == NeutralMode::Kind::translation) wave.neutral_modes->push_back(mode);
  }
  auto curve = std::make_unique<WaveCurve>(problem_, wave, std::vector{varied_});
  WaveCurve& waves = *curve;
  const Vector guess = waves.point_of(wave);
  Corrector& corrector = enter(std::move(curve));

  Vector outward = ripple_;
  scale_fields(layout, outward, reciprocals(scales_));
  scale(outward, 1 / layout.space().dot(outward, change));
  outward.resize(guess.size());
  CurvePoint first = corrector.with_tangent(corrector.in_plane(guess, outward, distance), outward);
  if (wave.modulation && waves.describe(first).wave.oscillation()->swing < distance / 2)
    throw ComputationError("Newton's method falls back onto the known branch");
  return first;
}

CurvePoint Onset::leave(double distance, Bounds bounds, const Junction::Entry& enter) const {
  constexpr int most_attempts = 3;
  for (int attempt = 0;; ++attempt, distance /= 3) {
    try {
      CurvePoint first = leave(distance, enter);
      if (bounds.contains(first.parameter()) || attempt + 1 >= most_attempts) return first;
    } catch (const ComputationError& error) {
      if (attempt == most_attempts)
        throw error.within(wave_number_ != 0
                               ? "no train is found beside the uniform state: "
                               : "no modulated wave is found beside the special point: ");
    }
  }
}

}  // namespace shiftback
