#include <shiftback/neutral/invariances.hpp>

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/map/shift_back_map.hpp>
#include <shiftback/problem/natural_sizes.hpp>
#include <shiftback/problem/scales.hpp>

#include <numbers>
#include <random>

namespace shiftback {
namespace {

/// Of the scales. The first is large enough to meet every nonlinearity, and the second serves a
/// model that has no meaning so far from the state.
constexpr std::array disturbances{0.1, 1e-3};

/// The unknowns grow with the square of the count of fields that can be mixed.
constexpr Index most_mixed_fields = 8;

/// The equations of a symmetry are added up over so many parts of the lattice.
constexpr Index most_parts = 32;

/// A symmetry that moves the state by less than this share of its scales leaves it as it is.
constexpr double least_movement = 1e-4;

/// Each field moves away from zero by a few smooth waves, others for each seed.
Vector disturbed(const Layout& layout, ConstSpan state, const Vector& scales, double share,
                 int seed) {
  constexpr int waves = 4;
  std::mt19937 generator(seed);
  const auto draw = [&] { return static_cast<double>(generator()) / std::mt19937::max(); };
  const Vector means = field_means(layout, state);
  Vector result(state.begin(), state.end());
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double height = (means[f] < 0 ? -share : share) * scales[f] / waves;
    for (int wave = 0; wave < waves; ++wave) {
      const double amount = height * draw();
      const double wave_number = 6 * std::numbers::pi * draw() / layout.grid.length();
      for (Index site = layout.own().first; site < layout.own().end(); ++site)
        result[layout.position(f, site)] +=
            amount * (1 + std::cos(wave_number * layout.grid.x(site)));
    }
  }
  return result;
}

/// The null space of columns(scales, share of disturbance), which are changes over a step, relative
/// to those scales. None if the model has no meaning at the disturbed states.
template <class Columns>
std::optional<std::vector<Vector>> null_space_at(const Vector& scales, double error,
                                                 Columns columns) {
  for (const double share : disturbances) {
    try {
      return null_space(columns(scales, share), error);
    } catch (const ComputationError&) {
      continue;
    }
  }
  return std::nullopt;
}

struct Combinations {
  std::vector<Vector> factors;
  Vector scales;  ///< to which those are relative
};

/// The same near a state. There are none if `error` could hide the changes that are typical of the
/// model.
template <class Columns>
Combinations vanishing_combinations(const WaveProblem& problem, const Parameters& parameters,
                                    ConstSpan state, double error, Columns columns) {
  constexpr double least_clearance = 1e4;
  const double rate = problem.scales().rate;
  if (least_clearance * error > std::min(problem.stepper->duration() * rate, 1.0)) return {};
  const Vector scales = field_scales(problem, state, 1);
  Combinations near{null_space_at(scales, error, columns).value_or(std::vector<Vector>()), scales};
  if (near.factors.empty()) return near;

  // A state can be too small for its reactions to show, as next to a bifurcation at zero, and a
  // linear model has many symmetries.
  std::vector<Index> all(scales.size());
  std::iota(all.begin(), all.end(), 0);
  Vector wider = natural_sizes(problem, parameters,
                               problem.layout().values_at(state, front_of(problem, state).site),
                               scales, all, rate);
  std::ranges::transform(wider, scales, wider.begin(),
                         [](double a, double b) { return std::max(a, b); });
  const auto far = wider == scales ? std::nullopt : null_space_at(wider, error, columns);
  return far && far->size() < near.factors.size() ? Combinations{*far, wider} : near;
}

Frame at_rest(const Layout& layout) { return {0, Domain::between_walls(layout)}; }

Vector means_by_part(const Layout& layout, ConstSpan state, const Vector& scales) {
  const Index parts = std::min(most_parts, layout.grid.sites);
  Vector means(parts * layout.field_count());
  for (Index f = 0; f < layout.field_count(); ++f) {
    const double weight = static_cast<double>(parts) / layout.grid.sites / scales[f];
    for (Index site = layout.own().first; site < layout.own().end(); ++site)
      means[f * parts + site * parts / layout.grid.sites] +=
          weight * state[layout.position(f, site)];
  }
  layout.ranks().add_up(means);
  return means;
}

/// The places among the coefficients of a symmetry that may be other than zero.
std::vector<Index> possible_entries(const WaveProblem& problem) {
  const Index fields = problem.layout().field_count();
  std::vector<Index> entries;
  for (Index f = 0; f < fields; ++f) {
    std::vector<Index> others;
    for (Index other = 0; other < fields; ++other) {
      if (problem.scales().are_alike(f, other)) others.push_back(other);
    }
    if (std::ssize(others) > most_mixed_fields) others = {f};
    // The states far from a wave fix a field that is on its own.
    if (others.size() == 1 && problem.wave.has_far_field()) continue;
    others.push_back(fields);
    for (const Index other : others) entries.push_back(f * (fields + 1) + other);
  }
  return entries;
}

/// What a symmetry does to the far states and to the totals, relative to the scales.
Vector changes_of_kept(const WaveProblem& problem, const Parameters& parameters,
                       const Vector& coefficients, const NeutralModes& totals,
                       const Vector& scales) {
  const Layout one_site{{1, 1}, problem.layout().fields};
  Vector changes;
  for (const Side side : both_sides) {
    const auto far = problem.wave.has_far_field() ? problem.stepper->whole_state(parameters, side)
                                                  : std::nullopt;
    if (far)
      std::ranges::transform(symmetry_direction(one_site, coefficients, *far), scales,
                             std::back_inserter(changes), std::divides{});
  }
  for (const NeutralMode& total : totals) {
    changes.push_back(
        dot(total.coefficients, symmetry_direction(one_site, coefficients, total.means)) /
        relative_size(total.coefficients, reciprocals(scales)));
  }
  return changes;
}

/// Drops those whose directions are combinations of earlier ones, or next to nothing.
NeutralModes moving_apart(const Layout& layout, NeutralModes symmetries, ConstSpan state,
                          const Vector& scales) {
  std::vector<Vector> directions;
  NeutralModes kept;
  for (NeutralMode& mode : symmetries) {
    Vector direction = symmetry_direction(layout, mode.coefficients, state);
    scale_fields(layout, direction, reciprocals(scales));
    for (const Vector& known : directions)
      add_scaled(direction, -layout.space().dot(known, direction), known);
    if (layout.space().max_norm(direction) < least_movement) continue;
    scale(direction, 1 / layout.space().norm(direction));
    directions.push_back(std::move(direction));
    kept.push_back(std::move(mode));
  }
  return kept;
}

}  // namespace

Vector field_means(const Layout& layout, ConstSpan state) {
  Vector means(layout.field_count());
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    means[f] = std::reduce(field.begin(), field.end()) / layout.grid.sites;
  }
  layout.ranks().add_up(means);
  return means;
}

Vector symmetry_direction(const Layout& layout, ConstSpan coefficients, ConstSpan state) {
  const Index fields = layout.field_count();
  Vector direction(layout.size());
  for (Index f = 0; f < fields; ++f) {
    const ConstSpan row = coefficients.subspan(f * (fields + 1), fields + 1);
    std::ranges::fill(layout.writable_field(direction, f), row.back());
    for (Index other = 0; other < fields; ++other) {
      if (row[other] != 0)
        add_scaled(layout.writable_field(direction, f), row[other], layout.field(state, other));
    }
  }
  return direction;
}

NeutralModes conserved_totals(const WaveProblem& problem, const Parameters& parameters,
                              ConstSpan state) {
  const Layout& layout = problem.layout();
  const auto changes_of_means = [&](const Vector& scales, double share) {
    std::vector<Vector> columns(layout.field_count());
    Vector image(layout.size());
    for (int seed = 0; seed <= layout.field_count(); ++seed) {
      const Vector sample = disturbed(layout, state, scales, share, seed);
      ShiftBackMap(problem, parameters, at_rest(layout), sample, ShiftBackMap::Derivative::none)
          .image(image);
      const Vector means = field_means(layout, difference(image, sample));
      for (Index f = 0; f < layout.field_count(); ++f) columns[f].push_back(means[f] / scales[f]);
    }
    return columns;
  };
  NeutralModes totals;
  const auto [factors, scales] = vanishing_combinations(
      problem, parameters, state, std::max(noise_beyond_rounding, 3 * problem.stepper->noise()),
      changes_of_means);
  for (Vector weights : factors) {
    std::ranges::transform(weights, scales, weights.begin(), std::divides{});
    scale(weights, 1 / *std::ranges::find_if(weights, [](double weight) { return weight != 0; }));
    totals.push_back(
        {NeutralMode::Kind::conserved, std::move(weights), field_means(layout, state)});
  }
  return totals;
}

NeutralModes field_symmetries(const WaveProblem& problem, const Parameters& parameters,
                              ConstSpan state, const NeutralModes& totals) {
  const Layout& layout = problem.layout();
  const Index fields = layout.field_count();
  const std::vector<Index> entries = possible_entries(problem);
  if (entries.empty()) return {};
  const auto coefficients_of = [&](ConstSpan factors, const Vector& scales) {
    Vector coefficients(fields * (fields + 1));
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const auto [f, other] = std::div(entries[k], fields + 1);
      coefficients[entries[k]] = factors[k] * scales[f] / (other < fields ? scales[other] : 1);
    }
    return coefficients;
  };
  const auto commutators = [&](const Vector& scales, double share) {
    const Vector sample = disturbed(layout, state, scales, share, 0);
    const ShiftBackMap map(problem, parameters, at_rest(layout), sample,
                           ShiftBackMap::Derivative::best);
    Vector image(layout.size());
    map.image(image);
    std::vector<Vector> columns;
    Vector product(layout.size());
    for (std::size_t k = 0; k < entries.size(); ++k) {
      Vector unit(entries.size());
      unit[k] = 1;
      const Vector coefficients = coefficients_of(unit, scales);
      map.apply(symmetry_direction(layout, coefficients, sample), product);
      columns.push_back(means_by_part(
          layout, difference(product, symmetry_direction(layout, coefficients, image)), scales));
      std::ranges::copy(changes_of_kept(problem, parameters, coefficients, totals, scales),
                        std::back_inserter(columns.back()));
    }
    return columns;
  };
  NeutralModes symmetries;
  const Combinations found = vanishing_combinations(
      problem, parameters, state,
      std::max(10 * noise_beyond_rounding, 30 * problem.stepper->linearization_error()),
      commutators);
  for (Vector factors : found.factors) {
    constexpr double negligible = 1e-6;
    std::ranges::replace_if(
        factors, [](double factor) { return std::abs(factor) < negligible; }, 0.0);
    symmetries.push_back({NeutralMode::Kind::symmetry, coefficients_of(factors, found.scales)});
  }
  symmetries = moving_apart(layout, std::move(symmetries), state, field_scales(problem, state, 1));
  for (NeutralMode& mode : symmetries)
    scale(mode.coefficients,
          1 / *std::ranges::find_if(mode.coefficients, [](double factor) { return factor != 0; }));
  return symmetries;
}

}  // namespace shiftback
