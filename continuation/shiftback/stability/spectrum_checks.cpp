#include <shiftback/stability/spectrum_checks.hpp>

#include <shiftback/far/far_field_check.hpp>
#include <shiftback/kind/sharp_edge.hpp>
#include <shiftback/kind/speed_estimate.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

const char* finer_lattice(const WaveProblem& problem, const Wave& wave) {
  if (has_sharp_edge(problem, wave))
    return "No lattice resolves a sharp edge, so simulate from the wave to see whether it lasts";
  return problem.stepper->is_linearization_exact()
             ? "Halve lattice.dx and quarter lattice.dt, until that has gone"
             : "Halve lattice.dx, until that has gone";
}

/// The second differences of a function against the largest that a lattice allows: 1 for a zigzag,
/// and 0.25 for a wave of six sites.
double roughness(const WaveProblem& problem, const Wave& wave,
                 const std::vector<Complex>& function) {
  const Layout& layout = problem.layout();
  // In a wave that stands, each site of a local field has a rate of its own.
  const bool stands = std::abs(wave.speed) < 1e-3 * problem.scales().speed();
  const Vector scales = field_scales(problem, wave.state);
  std::array<double, 2> sums{};  // of the squares of the differences, and of the values
  for (Index f = 0; f < layout.field_count(); ++f) {
    const auto field = std::span(function).subspan(f * layout.own().count, layout.own().count);
    for (std::size_t k = 1; k + 1 < field.size(); ++k) {
      if (layout.fields[f].diffuses || !stands)
        sums[0] += std::norm((field[k - 1] - 2.0 * field[k] + field[k + 1]) / (4 * scales[f]));
      sums[1] += std::norm(field[k] / scales[f]);
    }
  }
  layout.ranks().add_up(sums);
  return sums[1] > 0 ? std::sqrt(sums[0] / sums[1]) : 1;
}

}  // namespace

Check translation_check(const WaveProblem& problem, const Wave& wave, const WeightedMap& map,
                        const Stability& found) {
  // Of the rate at which the front passes, which is that of the eigenvalues near the axis.
  constexpr double largest_share = 0.02;
  const double passing = 4 * pace_of(problem, wave) / front_of(problem, wave.state).width;
  double rate = map.rate_of_slope(field_scales(problem, wave.state));
  // An edge that invades is cut off in the weight, which moves this eigenvalue but no verdict.
  const auto listed =
      std::ranges::find(found.eigenvalues, EigenvalueKind::translation, &Eigenvalue::kind);
  if (listed != found.eigenvalues.end() && !wave.critical_speed &&
      std::abs(listed->rate) > std::abs(rate))
    rate = listed->rate.real();
  const bool is_cramped = std::ranges::any_of(wave.checks, [](const Check& check) {
    return check.name == "ends" && check.value > check.limit / 10;
  });
  return {"translation", std::abs(rate) / passing, largest_share,
          fmt::format("the translation of the wave has the rate {:.2g} in place of 0, so no "
                      "eigenvalue is more accurate",
                      rate),
          problem.wave.shift == ShiftMethod::euler ? R"(Set coarse.shift = "high-order")"
          : is_cramped                             ? "Raise lattice.length"
                                                   : finer_lattice(problem, wave)};
}

Check phase_check(const WaveProblem& problem, const Wave& wave, const Stability& found) {
  constexpr double largest_defect = 0.02;
  Check check{"phase", 0, largest_defect, "", finer_lattice(problem, wave)};
  for (const Eigenvalue& value : found.eigenvalues) {
    if (value.kind != EigenvalueKind::phase && value.kind != EigenvalueKind::translation) continue;
    const double defect = std::abs(value.multiplier - 1.0) + value.residual * found.period.value();
    if (defect <= check.value) continue;
    check.value = defect;
    check.cause = fmt::format(
        "the {} of the wave misses the multiplier 1 by {:.2g}, so no multiplier is more accurate",
        name_of(value.kind), defect);
  }
  if (problem.wave.has_far_field()) check.cure = "Raise lattice.length, or lower lattice.dx";
  return check;
}

Check residual_check(const Stability& found, double noise) {
  Check check{"residual", 0, 0.01 + 1e3 * noise / found.rate_scale,
              "the map itself does not confirm an eigenvalue that Arnoldi's method found",
              "Try a gentler --weight"};
  for (const Eigenvalue& value : found.eigenvalues) {
    if (value.kind == EigenvalueKind::point && !(value.residual / found.rate_scale <= check.value))
      check.value = value.residual / found.rate_scale;
  }
  return check;
}

Check grid_check(const WaveProblem& problem, const Wave& wave, const Stability& found) {
  constexpr double largest_roughness = 0.25;
  constexpr double near_axis = 1e-3;
  Check check{"grid", 0, largest_roughness, "", finer_lattice(problem, wave)};
  for (const Eigenvalue& value : found.eigenvalues) {
    if (value.kind != EigenvalueKind::point || value.rate.real() < -near_axis * found.rate_scale)
      continue;
    const double rough = roughness(problem, wave, value.function);
    if (rough <= check.value) continue;
    check.value = rough;
    check.cause = fmt::format(
        "the eigenvalue {:.4g}{:+.4g}i varies from site to site, so it belongs to the grid",
        value.rate.real(), value.rate.imag());
  }
  return check;
}

Check continuum_check(const Stability& found, const Margins& margins) {
  const double edge = std::max(found.far ? found.far->weighted_edge() : 0, 0.0);
  Check check{"continuum", 0, margins.edge / found.rate_scale, "",
              "Raise lattice.length, to see whether it belongs to the wave or to an end"};
  for (const Eigenvalue& value : found.eigenvalues) {
    const double excess = (value.rate.real() - edge) / found.rate_scale;
    if (value.kind != EigenvalueKind::continuum || excess <= check.value) continue;
    check.value = excess;
    check.cause = fmt::format(
        "the eigenvalue {:.4g}{:+.4g}i grows faster than the far field allows, but does not lie in "
        "the wave",
        value.rate.real(), value.rate.imag());
  }
  return check;
}

Check derivative_check(const WeightedMap& map, const Stability& found) {
  constexpr double largest_share = 0.01;
  return {"derivative", map.mismatch() / found.rate_scale, largest_share,
          "the responses of the stepper to small changes of the wave do not add up, so it has no "
          "derivative to take eigenvalues of",
          "Tighten its tolerances, and smooth any jump or limiter that acts within the wave"};
}

Check far_fields_check(const WaveProblem& problem, const Wave& wave,
                       const std::array<Vector, 2>& states) {
  const double wave_number = 4 / problem.scales().width;  // of the tails of a logistic front
  Check behind = far_field_check(problem, wave.parameters, states[0], Side::left, wave_number);
  if (states[0] == states[1]) return behind;
  Check ahead = far_field_check(problem, wave.parameters, states[1], Side::right, wave_number);
  return ahead.value >= behind.value ? ahead : behind;
}

Check search_check(const std::string& shortfall) {
  return {
      "search", shortfall.empty() ? 0.0 : 1.0, 0,
      "an eigenvalue may have been missed: " + shortfall,
      "Lower lattice.dt or coarse.steps if the reactions are stiff or jump, or else try a shorter "
      "lattice.length or another --weight"};
}

}  // namespace shiftback
