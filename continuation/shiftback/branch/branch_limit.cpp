#include <shiftback/branch/branch_limit.hpp>

#include <shiftback/branch/counterpart.hpp>
#include <shiftback/mesh/choice.hpp>
#include <shiftback/stability/critical_mode.hpp>

#include <utility>

namespace shiftback {
namespace {

constexpr std::array found_without_eigenvalues{
    PointType::fold, PointType::cusp, PointType::bogdanov_takens, PointType::generalised_hopf};

/// A point that was found across its branch has an error in its parameter too. At the parameter
/// that it reports, the speed is off by as much more as that moves it, and near a fold by the root.
void add_error_of_parameter(WaveCurve& curve, const CurvePoint& place, BranchPoint& point) {
  const double shift = point.error.value() * std::sqrt(place.weights.back());
  if (shift == 0) return;
  point.wave.extrapolation.value().speed_error.value() +=
      std::abs(curve.speed_slope(place)) * shift /
      std::max(std::abs(place.heading()), std::sqrt(shift));
}

std::vector<Warning> put_on_given_spacing(const WaveProblem& problem, BranchPoint& point,
                                          const Finder& find) try {
  const auto move = to_given_spacing(problem);
  if (!move) return {};
  BranchPoint there = find(*move);
  there.wave.checks = std::move(point.wave.checks);
  point.wave = std::move(there.wave);
  point.frequency = there.frequency;
  if (there.precision) point.precision = there.precision;
  return {};
} catch (const ComputationError& error) {
  return {{"spacing", "a point keeps a dx that is a little off the given one: " + error.cause()}};
}

}  // namespace

std::vector<Warning> BranchLimit::extrapolate(WaveCurve& curve, const CurvePoint& place,
                                              BranchPoint& point, std::optional<Index> held) {
  if (!curve.problem().adaptation.accuracy && !curve.varies_length()) return {};
  const WaveProblem problem = curve.problem().for_wave(point.wave);
  const bool needs_eigenvalues =
      is_bifurcation(point.type) && std::ranges::count(found_without_eigenvalues, point.type) == 0;
  auto options = needs_eigenvalues ? stability_ : std::nullopt;
  if (options && point.stability && point.stability->sidebands)
    options->sideband =
        point.type == PointType::sideband ? point.stability->sidebands->least_damped : 0;
  const auto find = [&](const Move& move) {
    // The place is then the last one before that end.
    if (point.type == PointType::bogdanov_takens && point.frequency)
      return Counterpart(curve, place, curve.describe(place), move, options, observer_).end_ahead();
    return Counterpart(curve, place, point, move, options, observer_).located(held);
  };
  if (!problem.adaptation.accuracy) return put_on_given_spacing(problem, point, find);
  std::vector<Warning> warnings;
  try {
    warnings = limit_.extrapolate(problem, point, find, {curve.varied()});
  } catch (const ComputationError& error) {
    if (held && point.type == PointType::regular)
      return extrapolate(curve, place, point, std::nullopt);
    leave_on_mesh(point, curve.varied());
    return {
        {"limit", "a point that has no speed_error is the lattice's own, and no continuum limit: " +
                      error.cause()}};
  }
  if (critical_frequency(point)) mesh_of_crossing_ = problem.mesh();
  if (!held && point.type == PointType::regular && curve.is_plain_branch())
    add_error_of_parameter(curve, place, point);
  std::ranges::move(extrapolate_stability(curve, point), std::back_inserter(warnings));
  return warnings;
}

/// The edges of the far field stay those of the mesh, unless an eigenvalue is worth the cost.
std::vector<Warning> BranchLimit::extrapolate_stability(const WaveCurve& curve,
                                                        BranchPoint& point) {
  const auto before = std::exchange(nearest_rate_, std::nullopt);
  error_of_crossing_ = 0;
  if (!stability_ || !point.stability ||
      (point.stability->point_rates().empty() && !point.stability->sidebands))
    return {};
  const Stability own = std::move(*point.stability);
  const Stability& limit = point.stability.emplace(
      StabilityAnalysis(curve.problem(), observer_)
          .in_limit(point.wave, own, brief_options(*stability_, curve, point.type)));

  // Crossings are detected on the mesh.
  constexpr double multiple_of_noise = 5;
  const auto rates = limit.point_rates();
  if (rates.empty()) return {};
  const auto nearest =
      std::ranges::min_element(rates, {}, [](Complex rate) { return std::abs(rate.real()); });
  const Watched rate{own.point_rates()[nearest - rates.begin()].real(),
                     nearest_rate_.emplace(nearest->real())};
  if (curve.is_plain_branch() && !is_bifurcation(point.type) &&
      std::abs(rate.on_mesh - rate.limit) > multiple_of_noise * limit.resolution)
    error_of_crossing_ = rate.error(rate.limit - before.value_or(rate.limit));

  if (point.type != PointType::end || limit.unstable_count == own.unstable_count) return {};
  return {{"end",
           "a special point lies within the lattice's error of this end, so it may be missing, or "
           "be listed although it lies beyond; widen the bounds"}};
}

double BranchLimit::error_beside(WaveCurve& curve, const AnalysedPoint& special,
                                 const std::vector<Event>& events) const {
  // A mesh that suits a branch moves no special point by more.
  constexpr double largest_share = 0.05;
  const double own = special.place.parameter();
  const double reach = largest_share * std::max(std::abs(own), curve.parameter_scale(own));
  const auto is_near = [&](const Event& event) {
    return event.entry == 1 && std::abs(event.value - own) < reach;
  };
  if (!curve.problem().adaptation.accuracy || std::ranges::none_of(events, is_near)) return 0;

  BranchPoint point = special.point;
  BranchLimit(*this).extrapolate(curve, special.place, point, std::nullopt);
  const double limit = point.wave.value_of(curve.varied().back().name);
  double error = 0;
  for (const Event& event : events) {
    const Watched distance{own - event.value, limit - event.value};
    if (is_near(event) && !distance.has_right_sign() &&
        std::abs(distance.limit) > point.error.value_or(0))
      error = std::max(error, distance.error(0));
  }
  return error;
}

double BranchLimit::error_among(WaveCurve& curve, const std::vector<AnalysedPoint>& found) const {
  if (!curve.problem().adaptation.accuracy || curve.problem().mesh() == mesh_of_crossing_) return 0;
  double error = 0;
  for (const AnalysedPoint& special : found) {
    if (!critical_frequency(special.point) || !special.point.stability) continue;
    BranchPoint point = special.point;
    BranchLimit trial(*this);
    trial.extrapolate(curve, special.place, point, std::nullopt);
    error = std::max(error, trial.limit_.errors_of(curve.problem().mesh()).lattice);
  }
  return error;
}

MeshErrors BranchLimit::errors_of(const Mesh& mesh) const {
  MeshErrors errors = limit_.errors_of(mesh);
  if (errors.lattice > 0) errors.lattice = std::max(errors.lattice, error_of_crossing_);
  return errors;
}

}  // namespace shiftback
