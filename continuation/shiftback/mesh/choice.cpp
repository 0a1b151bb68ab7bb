#include <shiftback/mesh/choice.hpp>

#include <cmath>

namespace shiftback {
namespace {

/// A mesh grows to so many unknowns, or to this multiple of the first. A solve then takes seconds.
constexpr Index most_unknowns = 500'000;
constexpr Index most_multiple = 4;

bool is_affordable(const WaveProblem& problem, const Mesh& mesh) {
  return mesh.grid.sites <= std::max(most_unknowns / problem.layout().field_count(),
                                     most_multiple * problem.first_mesh().grid.sites);
}

}  // namespace

Move move_by(const WaveProblem& problem, Growth growth) {
  Mesh mesh = problem.mesh();
  const auto left = static_cast<Index>(std::ceil(growth.left / mesh.grid.dx));
  mesh.grid.sites += left + static_cast<Index>(std::ceil(growth.right / mesh.grid.dx));
  return {mesh, left * mesh.grid.dx};
}

std::optional<Move> better_mesh(const WaveProblem& problem, const Wave& wave) {
  const auto growth = growth_for(problem, wave);
  if (!growth) return std::nullopt;
  const Move move = move_by(problem, *growth);
  return is_affordable(problem, move.mesh) ? std::optional(move) : std::nullopt;
}

}  // namespace shiftback
