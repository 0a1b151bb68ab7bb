#include <shiftback/equations/neutral_conditions.hpp>

#include <shiftback/neutral/direction.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// The combination of the totals that is nearest to these weights, when each field counts by its
/// scale.
Vector nearest_weights(const NeutralModes& totals, Vector weights, const Vector& scales) {
  const auto times = [](Vector values, const Vector& factors) {
    std::ranges::transform(values, factors, values.begin(), std::multiplies{});
    return values;
  };
  weights = times(std::move(weights), scales);
  std::vector<Vector> basis;
  Vector nearest(weights.size());
  for (const NeutralMode& total : totals) {
    Vector own = times(total.coefficients, scales);
    for (const Vector& known : basis) add_scaled(own, -dot(known, own), known);
    scale(own, 1 / norm(own));
    add_scaled(nearest, dot(own, weights), own);
    basis.push_back(std::move(own));
  }
  scale(nearest, norm(weights) / norm(nearest));
  std::ranges::replace_if(
      nearest,
      [least = noise_beyond_rounding * norm(weights)](double weight) {
        return std::abs(weight) < least;
      },
      0.0);
  return times(std::move(nearest), reciprocals(scales));
}

/// Scales in which a rotation of two fields is a circle, so that a branch keeps its angle.
Vector balanced(const NeutralMode& mode, Vector scales) {
  if (mode.kind != NeutralMode::Kind::symmetry) return scales;
  const std::size_t width = scales.size() + 1;
  for (std::size_t f = 0; f < scales.size(); ++f) {
    for (std::size_t other = 0; other < f; ++other) {
      const double to = mode.coefficients[f * width + other];
      const double back = mode.coefficients[other * width + f];
      if (to * back >= 0) continue;
      const double ratio = std::sqrt(-to / back);
      scales[other] = std::max(scales[other], scales[f] / ratio);
      scales[f] = ratio * scales[other];
    }
  }
  return scales;
}

}  // namespace

NeutralConditions::NeutralConditions(const WaveProblem& problem, const Wave& reference)
    : problem_(problem),
      modes_(reference.neutral_modes.value_or(NeutralModes())),
      weighed_at_(reference.parameters) {}

void NeutralConditions::prepare_for(const Parameters& nearby) {
  if (do_weights_vary_ || count_of(modes_, NeutralMode::Kind::conserved) == 0) return;
  constexpr double rounding = 1e-5;  // of weights that slow reactions decide
  const NeutralConditions before = *this;
  do_weights_vary_ = true;
  weigh_totals(nearby);
  bool have_changed = false;
  for (std::size_t k = 0; k < modes_.size(); ++k)
    have_changed =
        have_changed || problem_.layout().space().max_norm(difference(rows_[k], before.rows_[k])) >
                            rounding * problem_.layout().space().max_norm(rows_[k]);
  modes_ = before.modes_;
  rows_ = before.rows_;
  weighed_at_ = before.weighed_at_;
  do_weights_vary_ = have_changed;
}

void NeutralConditions::weigh_totals(const Parameters& parameters) {
  if (!do_weights_vary_ || parameters.values == weighed_at_.values) return;
  const NeutralModes totals = conserved_totals(problem_, parameters, reference_);
  for (std::size_t k = 0; k < modes_.size(); ++k) {
    NeutralMode& mode = modes_[k];
    if (mode.kind != NeutralMode::Kind::conserved) continue;
    if (std::ssize(totals) < count_of(modes_, mode.kind)) {
      throw ComputationError(
          fmt::format("a total is conserved at the start ({}), but not once the parameter moves",
                      text_of(problem_.layout(), mode)),
          "Start from another value");
    }
    mode.coefficients = nearest_weights(totals, mode.coefficients, scales_);
    rows_[k] = row_of(mode);
  }
  weighed_at_ = parameters;
}

/// Its product with a change along the mode is the largest relative entry of that change.
Vector NeutralConditions::row_of(const NeutralMode& mode) const {
  const Layout& layout = problem_.layout();
  const Vector weights = reciprocals(balanced(mode, scales_));
  Vector row = direction_of(layout, mode, reference_, scales_);
  scale_fields(layout, row, weights);
  scale(row, layout.space().max_norm(row) / layout.space().dot(row, row));
  scale_fields(layout, row, weights);
  return row;
}

void NeutralConditions::set_reference(const WaveVariables& at, const Vector& scales) {
  if (modes_.empty()) return;
  reference_.assign(at.state.begin(), at.state.end());
  scales_ = scales;
  columns_.clear();
  rows_.clear();
  for (const NeutralMode& mode : modes_) {
    Vector& column =
        columns_.emplace_back(direction_of(problem_.layout(), mode, reference_, scales_));
    scale(column, problem_.scales().rate / relative_size(problem_.layout(), column, scales_));
    rows_.push_back(row_of(mode));
  }
}

void NeutralConditions::add_forces(const WaveVariables& at, double factor, Span rate) const {
  for (Index k = 0; k < count(); ++k) add_scaled(rate, factor * at.forces[k], columns_[k]);
}

Vector NeutralConditions::conditions(const WaveVariables& at) {
  weigh_totals(at.parameters);
  const Layout& layout = problem_.layout();
  Vector values(count());
  for (Index k = 0; k < count(); ++k) {
    const bool is_total = modes_[k].kind == NeutralMode::Kind::conserved;
    values[k] = layout.space().dot(
        rows_[k], difference(at.state, is_total ? layout.uniform(modes_[k].means) : reference_));
  }
  return values;
}

std::vector<Border> NeutralConditions::borders(const WaveVariables& at, std::size_t size) {
  weigh_totals(at.parameters);
  std::vector<Border> found(count());
  for (Index k = 0; k < count(); ++k) {
    found[k] = {columns_[k], rows_[k]};
    found[k].column.resize(size);
    found[k].row.resize(size + count());
  }
  return found;
}

NeutralModes NeutralConditions::modes(const WaveVariables& at) {
  weigh_totals(at.parameters);
  NeutralModes found = modes_;
  for (Index k = 0; k < count(); ++k) found[k].force = at.forces[k];
  return found;
}

}  // namespace shiftback
