#include <shiftback/branch/train_onset.hpp>

#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/wave/ring_position.hpp>

#include <numeric>

namespace shiftback {
namespace {

std::span<const Complex> field_of(const Layout& layout, const std::vector<Complex>& function,
                                  Index f) {
  return std::span(function).subspan(f * layout.grid.sites, layout.grid.sites);
}

/// An eigenfunction of a uniform state is one Fourier mode, or mixes it with its mirror image. Of
/// those two, this is the one that travels to the right.
Index mode_of(const Layout& layout, const std::vector<Complex>& function, const Vector& scales) {
  constexpr double least_share = 1e-6;
  const auto power = [&](Index mode) {
    double sum = 0;
    for (Index f = 0; f < layout.field_count(); ++f)
      sum += std::norm(fourier_coefficient(field_of(layout, function, f), mode) / scales[f]);
    return sum;
  };
  std::vector<Index> modes(layout.grid.sites / 2);
  std::iota(modes.begin(), modes.end(), -layout.grid.sites / 4);
  const Index strongest = std::ranges::max(modes, {}, power);
  return strongest > 0 && power(-strongest) > least_share * power(strongest) ? -strongest
                                                                             : strongest;
}

}  // namespace

std::optional<TrainOnset> TrainOnset::at(const WaveProblem& problem, const BranchPoint& point,
                                         Varied varied, Observer& observer) {
  if (!problem.wave.is_periodic || !is_uniform(problem, point.wave.state)) return std::nullopt;
  auto values = stability(problem, point.wave, {.count = 0}, observer).eigenvalues;
  std::erase_if(values, [](const Eigenvalue& value) { return is_neutral(value.kind); });
  if (values.empty()) throw ComputationError("no eigenvalue is found at the special point");
  const double frequency = point.frequency.value_or(0);
  const Eigenvalue& critical = *std::ranges::min_element(values, {}, [=](const Eigenvalue& value) {
    return std::abs(value.rate - Complex(0, frequency));
  });
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, point.wave.state, 1);
  const Index mode = mode_of(layout, critical.function, scales);
  if (mode == 0) return std::nullopt;

  TrainOnset onset(problem, std::move(varied));
  const double wave_number = 2 * std::numbers::pi * mode / layout.grid.length();
  onset.centre_ = point.wave;
  if (frequency > 0) {
    onset.centre_.speed = -critical.rate.imag() / wave_number;
    onset.reported_speed_ = -frequency / wave_number;
  }
  double squares = 0;
  for (Index f = 0; f < layout.field_count(); ++f) {
    const Complex height = fourier_coefficient(field_of(layout, critical.function, f), mode);
    squares += std::norm(height / scales[f]) / (2 * layout.field_count());
    for (Index site = 0; site < layout.grid.sites; ++site)
      onset.ripple_.push_back((height * std::polar(1.0, wave_number * layout.grid.x(site))).real());
  }
  scale(onset.ripple_, 1 / std::sqrt(squares));
  return onset;
}

/// The plane is normal to the ripple, so the uniform states do not meet it.
CurvePoint TrainOnset::leave(double distance, const Junction::Entry& enter) const {
  Wave wave = centre_;
  add_scaled(wave.state, distance, ripple_);
  wave.neutral_modes = kind_of(problem_).invariances(problem_, wave);
  auto curve = std::make_unique<WaveCurve>(problem_, wave, std::vector{varied_});
  const Vector guess = curve->point_of(wave);
  Corrector& corrector = enter(std::move(curve));
  Vector outward = ripple_;
  const Vector weights = reciprocals(field_scales(problem_, wave.state, 1));
  for (int pass = 0; pass < 2; ++pass) scale_fields(problem_.layout(), outward, weights);
  scale(outward, 1 / dot(outward, ripple_));
  outward.resize(guess.size());
  return corrector.with_tangent(corrector.in_plane(guess, outward, distance), outward);
}

CurvePoint TrainOnset::leave(double distance, Bounds bounds, const Junction::Entry& enter) const {
  constexpr int most_attempts = 3;
  for (int attempt = 0;; ++attempt, distance /= 3) {
    try {
      CurvePoint first = leave(distance, enter);
      if (bounds.contains(first.parameter()) || attempt + 1 >= most_attempts) return first;
    } catch (const ComputationError& error) {
      if (attempt == most_attempts)
        throw error.within("no train is found beside the uniform state: ");
    }
  }
}

}  // namespace shiftback
