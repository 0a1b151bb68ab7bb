#include <shiftback/problem/scales.hpp>

#include <shiftback/problem/natural_sizes.hpp>
#include <shiftback/problem/uniform_pde.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {
namespace {

/// A field is at rest if it varies by less than this share of its value, or this many times the
/// noise.
constexpr double least_variation = 1e-9;
constexpr double least_variation_over_noise = 100;

/// A logistic front has the tails exp(-4 x / width), and their square sets the pace in its core.
constexpr double wave_number_times_width = 8;

/// Whatever its guess, a field is no smaller than this share of what the others drive it to.
constexpr double least_share_of_driven = 1e-3;

/// A field that is zero, and linear at every size, has nothing to take a scale from.
constexpr double scale_of_nothing = 1e-3;

double size_of(const Measures& field) { return std::max(-field.min, field.max); }

/// The rates at which each field acts on each, for disturbances of this wave number.
void add_couplings(DenseMatrix<double>& couplings, const UniformPde& pde, double wave_number) {
  const auto symbol = pde.symbol({0, wave_number});
  for (Index j = 0; j < pde.size(); ++j) {
    for (Index i = 0; i < pde.size(); ++i)
      couplings(i, j) = std::max(couplings(i, j), std::abs(i == j ? pde.a[0](i, i) : symbol(i, j)));
  }
}

/// Raises each scale to what the other fields drive that field to, along chains of any length.
void raise_to_driven(Vector& scales, const DenseMatrix<double>& couplings, double rate) {
  const Vector own = scales;
  const Index count = couplings.size();
  for (Index pass = 1; pass < count; ++pass) {
    const Vector known = scales;
    for (Index f = 0; f < count; ++f) {
      if (own[f] == 0 && known[f] > 0) continue;
      const double share =
          (own[f] > 0 ? least_share_of_driven : 1) / std::max(rate, couplings(f, f));
      for (Index other = 0; other < count; ++other) {
        if (other != f) scales[f] = std::max(scales[f], share * couplings(f, other) * known[other]);
      }
    }
  }
}

/// For a field that is zero and stays so: the size at which it would change another by its scale.
std::optional<double> size_that_acts(Index f, const Vector& scales,
                                     const DenseMatrix<double>& couplings, double rate) {
  double size = HUGE_VAL;
  for (Index other = 0; other < couplings.size(); ++other) {
    if (scales[other] > 0 && couplings(other, f) > 0)
      size = std::min(size, scales[other] * rate / couplings(other, f));
  }
  return std::isfinite(size) ? std::optional(size) : std::nullopt;
}

/// A source that jumps has no derivative to show it, but one step does.
void fill_from_step(Vector& scales, const WaveProblem& problem, const Parameters& parameters,
                    const std::vector<Vector>& samples, double rate) {
  for (const Vector& values : samples) {
    if (std::ranges::count(scales, 0.0) == 0) return;
    const Vector change = problem.short_stepper().uniform_rate(parameters, values);
    for (std::size_t f = 0; f < scales.size(); ++f) {
      if (scales[f] == 0 && std::isfinite(change[f])) scales[f] = std::abs(change[f]) / rate;
    }
  }
}

/// For those that nothing drives. `values` are the fields in the front.
void fill_in_zero_fields(Scales& scales, const WaveProblem& problem, const Parameters& parameters,
                         const Vector& values, const DenseMatrix<double>& couplings) {
  std::vector<Index> unknown;
  for (Index f = 0; f < couplings.size(); ++f) {
    if (scales.fields[f] == 0) unknown.push_back(f);
  }
  bool acts_on_wave = false;
  for (const Index f : unknown) {
    if (scales.fields[f] > 0) continue;
    const auto acting = size_that_acts(f, scales.fields, couplings, scales.rate);
    acts_on_wave = acts_on_wave || (acting && problem.wave.has_far_field());
    scales.fields[f] = acting.value_or(scale_of_nothing);
    raise_to_driven(scales.fields, couplings, scales.rate);
  }
  if (!unknown.empty() && !acts_on_wave)
    scales.fields = natural_sizes(problem, parameters, values, scales.fields, unknown, scales.rate);
}

/// Without an approximation, nothing tells its rates.
Scales scales_of_random(const WaveProblem& problem, const Parameters& parameters, ConstSpan state) {
  if (const auto guide = problem.approximation(parameters, state))
    return measure_scales(*guide, parameters, state);
  Scales scales{.fields = extents(problem, state), .sizes = problem.stepper->sizes_in(state)};
  scales.width = front_of(problem.layout(), state, scales.fields).width;
  for (std::size_t f = 0; f < scales.fields.size(); ++f) {
    if (scales.fields[f] == 0) scales.fields[f] = scales.sizes[f];
  }
  scales.rate = scales.diffusive_rate = 1 / problem.stepper->duration();
  scales.diffusions.resize(scales.fields.size());
  return scales;
}

}  // namespace

bool Scales::are_alike(Index f, Index other) const {
  constexpr double error_of_probing = 0.02;
  return std::abs(diffusions[f] - diffusions[other]) <= error_of_probing * std::abs(diffusions[f]);
}

bool Scales::has_like_fields() const {
  for (Index f = 0; f < std::ssize(diffusions); ++f) {
    for (Index other = 0; other < f; ++other) {
      if (are_alike(f, other)) return true;
    }
  }
  return false;
}

Vector extents(const WaveProblem& problem, ConstSpan state) {
  const double over_noise = problem.stepper->is_random() ? 1 : least_variation_over_noise;
  const double least = std::max(least_variation, over_noise * problem.stepper->noise());
  Vector found;
  for (const Measures& field : measure(problem.layout(), state)) {
    const bool varies = field.range() > std::min(least, 0.5) * size_of(field);
    found.push_back(!problem.wave.has_far_field() ? size_of(field) : varies ? field.range() : 0);
  }
  return found;
}

Scales measure_scales(const WaveProblem& problem, const Parameters& parameters, ConstSpan state) {
  if (problem.stepper->is_random()) return scales_of_random(problem, parameters, state);
  const Layout& layout = problem.layout();
  const auto measures = measure(layout, state);
  Scales scales{.fields = extents(problem, state)};
  const bool has_field_at_rest = std::ranges::count(scales.fields, 0.0) > 0;
  const Front front = front_of(layout, state, scales.fields);
  std::vector<Vector> samples{layout.values_at(state, front.site)};
  const UniformPde in_front = UniformPde::about(problem, parameters, samples.front());

  scales.width = front.width;
  for (Index f = 0; f < layout.field_count(); ++f)
    scales.diffusions.push_back(in_front.diffusion(f));

  for (Index f = 0; f < layout.field_count(); ++f) {
    if (scales.fields[f] == 0 && f != front.field) continue;
    const double steepness = std::max(
        scales.fields[f] > 0 ? measures[f].slope / scales.fields[f] : 0, 1 / layout.grid.length());
    scales.diffusive_rate =
        std::max(scales.diffusive_rate,
                 in_front.diffusion(f) * std::pow(wave_number_times_width * steepness, 2));
  }
  scales.rate = std::max(scales.diffusive_rate, std::abs(in_front.a[0](front.field, front.field)));
  if (!(scales.rate > 0 && std::isfinite(scales.rate)))
    scales.rate = 1 / problem.stepper->duration();

  if (!(scales.diffusive_rate > 0)) scales.diffusive_rate = scales.rate;

  DenseMatrix<double> couplings(layout.field_count());
  add_couplings(couplings, in_front, 1 / front.width);
  for (const Index end : {Index{0}, layout.grid.sites - 1}) {
    if (!has_field_at_rest) break;
    samples.push_back(layout.values_at(state, end));
    add_couplings(couplings, UniformPde::about(problem, parameters, samples.back()),
                  1 / front.width);
  }
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (scales.fields[f] == 0) scales.fields[f] = size_of(measures[f]);
  }
  raise_to_driven(scales.fields, couplings, scales.rate);
  fill_from_step(scales.fields, problem, parameters, samples, scales.rate);
  fill_in_zero_fields(scales, problem, parameters, samples.front(), couplings);
  for (Index f = 0; f < layout.field_count(); ++f)
    scales.sizes.push_back(std::max(scales.fields[f], size_of(measures[f])));
  return scales;
}

Vector field_scales(const WaveProblem& problem, ConstSpan state, double least_share) {
  if (problem.wave.is_modulated && !problem.wave.has_far_field()) least_share = 1;
  Vector scales = extents(problem, state);
  for (std::size_t f = 0; f < scales.size(); ++f)
    scales[f] =
        std::max(scales[f], (scales[f] == 0 ? 1 : least_share) * problem.scales().fields[f]);
  return scales;
}

void cover_oscillation(const WaveProblem& problem, const Wave& wave) {
  if (wave.oscillation() == nullptr || problem.wave.has_far_field()) return;
  Vector scales = problem.scales().fields;
  for (std::size_t f = 0; f < scales.size(); ++f)
    scales[f] = std::max(scales[f], size_of(wave.oscillation()->fields[f]));
  problem.set_field_scales(scales);
}

double relative_size(const Layout& layout, ConstSpan state, ConstSpan scales) {
  Vector by_field(layout.field_count());
  for (Index f = 0; f < layout.field_count(); ++f)
    by_field[f] = max_norm(layout.field(state, f)) / scales[f];
  return layout.ranks().max(max_norm(by_field));
}

double relative_size(ConstSpan values, ConstSpan scales) {
  Vector shares(values.size());
  std::ranges::transform(values, scales, shares.begin(), std::divides{});
  return max_norm(shares);
}

void scale_fields(const Layout& layout, Span state, ConstSpan factors) {
  for (Index f = 0; f < layout.field_count(); ++f)
    scale(layout.writable_field(state, f), factors[f]);
}

Vector reciprocals(Vector values) {
  for (double& value : values) value = 1 / value;
  return values;
}

Front front_of(const Layout& layout, ConstSpan state, ConstSpan scales) {
  const auto fields = measure(layout, state);
  Front front{.width = HUGE_VAL};
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (scales[f] > 0 && scales[f] < front.width * fields[f].slope)
      front = {f, fields[f].steepest_site, scales[f] / fields[f].slope};
  }
  front.width = std::min(front.width, layout.grid.length());
  return front;
}

}  // namespace shiftback
