#include <shiftback/branch/branch_limit.hpp>

#include <shiftback/branch/counterpart.hpp>

namespace shiftback {

std::vector<Warning> BranchLimit::extrapolate(const WaveCurve& curve, const CurvePoint& place,
                                              BranchPoint& point, std::optional<Index> held) {
  const WaveProblem& problem = curve.problem();
  if (!problem.adaptation.accuracy) return {};
  const bool needs_eigenvalues = point.type == PointType::hopf || point.type == PointType::branch;
  const auto find = [&](const Move& move) {
    return Counterpart(curve, place, point, move, needs_eigenvalues ? stability_ : std::nullopt,
                       observer_)
        .located(held);
  };
  std::vector<Warning> warnings;
  try {
    warnings = limit_.extrapolate(problem, point, find, {curve.varied()});
  } catch (const ComputationError& error) {
    leave_on_mesh(point, curve.varied());
    return {
        {"limit", "a point that has no speed_error is the lattice's own, and no continuum limit: " +
                      error.cause()}};
  }
  // The edges of the far field stay those of the mesh, unless an eigenvalue is worth the cost.
  if (stability_ && point.stability && !point.stability->point_rates().empty()) {
    point.stability =
        StabilityAnalysis(problem, observer_)
            .in_limit(point.wave, *point.stability, brief_options(*stability_, curve, point.type));
  }
  return warnings;
}

}  // namespace shiftback
