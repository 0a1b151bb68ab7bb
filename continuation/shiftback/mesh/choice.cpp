#include <shiftback/mesh/choice.hpp>

#include <shiftback/kind/simulation_check.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/map/oscillation.hpp>
#include <shiftback/mesh/spacing.hpp>
#include <shiftback/text/number.hpp>

#include <cmath>

namespace shiftback {
namespace {

using TimeStep = Adaptation::TimeStep;

/// A step stays while it is within these factors of the wanted one, so that changes are rare.
constexpr double most_excess_of_dx = 1.3;
constexpr double most_shortfall_of_dx = 1.5;
constexpr double most_excess_of_dt = 1.5;
constexpr double most_shortfall_of_dt = 4;

constexpr double most_refinement = 3;

/// A layer that is small in height, or a jump of a reaction, shows in no width. But the wave then
/// changes its shape as it passes the sites.
double dx_for_simulation(const WaveProblem& problem, const Wave& wave) {
  constexpr double share_of_limit = 0.08;
  const bool moves = problem.wave.has_far_field() || kind_of(problem).translates(problem, wave);
  if (!moves || wave.modulation || !problem.stepper->is_linearization_exact()) return HUGE_VAL;
  const Check check = speed_in_simulation(problem, wave);
  return problem.layout().grid.dx / std::sqrt(check.value / (share_of_limit * check.limit));
}

/// Only an error that is known to be small allows a coarser one.
double better_dx(const WaveProblem& problem, const Wave& wave, const Spacing& spacing,
                 const MeshErrors& errors) {
  const auto [grid, dt] = problem.mesh();
  if (!problem.adaptation.chooses_dx) return grid.dx;
  double wanted = spacing.dx();
  if (errors.lattice > 0) wanted = std::min(wanted, grid.dx / std::sqrt(errors.lattice));
  if (errors.lattice == 0 && problem.adaptation.accuracy) wanted = std::min(wanted, grid.dx);
  wanted = std::min(wanted, dx_for_simulation(problem, wave));
  // From much coarser a mesh, a wave may be too poor a guess.
  wanted = std::max(wanted, grid.dx / most_refinement);
  if (problem.adaptation.time_step == TimeStep::scaled)
    wanted = std::min(wanted, problem.first_mesh().grid.dx);
  if (problem.adaptation.time_step == TimeStep::kept) {
    wanted = std::max(wanted, spacing.least_dx(dt));
    if (spacing.least_dx(dt / most_excess_of_dt) > grid.dx) return wanted;
  }
  const bool serves =
      grid.dx <= most_excess_of_dx * wanted && grid.dx >= wanted / most_shortfall_of_dx;
  return serves ? grid.dx : wanted;
}

double better_time_step(const WaveProblem& problem, const Spacing& spacing, double dx) {
  const auto [grid, dt] = problem.mesh();
  const double scaled = dx == grid.dx ? dt : dt * std::pow(dx / grid.dx, 2);
  if (problem.adaptation.time_step == TimeStep::kept) return dt;
  if (problem.adaptation.time_step == TimeStep::scaled) return scaled;
  const double wanted = spacing.time_step(dx);
  const bool serves =
      dx == grid.dx && dt <= most_excess_of_dt * wanted && dt >= wanted / most_shortfall_of_dt;
  return serves ? dt : two_digits(wanted);
}

/// The walls of a domain that does not grow stay where they are.
Grid with_spacing(const WaveProblem& problem, const Grid& grid, double dx) {
  constexpr Index fewest_sites_of_rank = 32;
  if (dx == grid.dx) return grid;
  dx = two_digits(dx);
  const Index sites = std::max(static_cast<Index>(std::ceil(grid.length() / dx)),
                               fewest_sites_of_rank * problem.layout().ranks().count());
  return {sites, problem.adaptation.grows ? dx : grid.length() / sites};
}

}  // namespace

bool is_affordable(const WaveProblem& problem, const Mesh& mesh) {
  // A solve then takes seconds.
  constexpr Index most_unknowns = 500'000;
  constexpr Index most_multiple_of_first = 4;
  return mesh.grid.sites <= std::max(most_unknowns / problem.layout().field_count(),
                                     most_multiple_of_first * problem.first_mesh().grid.sites);
}

Move move_by(const WaveProblem& problem, Growth growth) {
  Mesh mesh = problem.mesh();
  const auto left = static_cast<Index>(std::ceil(growth.left / mesh.grid.dx));
  mesh.grid.sites += left + static_cast<Index>(std::ceil(growth.right / mesh.grid.dx));
  return {mesh, left * mesh.grid.dx};
}

Move refined(const WaveProblem& problem, double factor) {
  const auto [grid, dt] = problem.mesh();
  const Index sites = std::lround(factor * grid.sites);
  const double share = static_cast<double>(grid.sites) / sites;
  return {{{sites, share * grid.dx}, share * share * dt}};
}

std::optional<Move> to_given_spacing(const WaveProblem& problem, double share) {
  constexpr Index fewest_sites = 16;
  const auto [grid, dt] = problem.mesh();
  const Index sites =
      std::max(std::lround(grid.length() / problem.first_mesh().grid.dx), fewest_sites);
  if (problem.adaptation.chooses_dx || std::abs(sites - grid.sites) <= share * sites)
    return std::nullopt;
  return Move{{{sites, grid.length() / sites}, dt}};
}

std::optional<Move> better_mesh(const WaveProblem& problem, const Wave& wave,
                                const MeshErrors& errors) {
  const Adaptation& adaptation = problem.adaptation;
  Move move = move_by(problem, growth_for(problem, wave, errors).value_or(Growth()));
  if (adaptation.chooses_dx || adaptation.time_step == TimeStep::chosen) {
    const Spacing spacing(problem, at_steepest(wave));
    move.mesh.grid =
        with_spacing(problem, move.mesh.grid, better_dx(problem, wave, spacing, errors));
    move.mesh.dt = better_time_step(problem, spacing, move.mesh.grid.dx);
  }
  const bool is_change = move.mesh != problem.mesh() || move.offset != 0;
  return is_change && is_affordable(problem, move.mesh) ? std::optional(move) : std::nullopt;
}

Mesh with_good_time_step(const WaveProblem& problem, const Wave& wave) {
  const Grid& grid = problem.layout().grid;
  return {grid, better_time_step(problem, Spacing(problem, wave), grid.dx)};
}

}  // namespace shiftback
