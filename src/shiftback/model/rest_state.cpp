#include <shiftback/model/rest_state.hpp>

#include <shiftback/algebra/dense_matrix.hpp>

namespace shiftback {

std::optional<RestState> RestState::near(std::vector<Expression> formulas,
                                         std::vector<Expression> reactions, Vector parameters,
                                         Vector ranges) {
  constexpr double largest_share = 0.1;
  RestState state;
  for (Index f = 0; f < std::ssize(formulas); ++f) {
    for (const Expression& reaction : reactions)
      state.derivatives_.push_back(reaction.derivative(f));
  }
  state.formulas_ = std::move(formulas);
  state.reactions_ = std::move(reactions);
  state.ranges_ = std::move(ranges);
  state.parameters_ = std::move(parameters);
  const Vector given = state.written(state.parameters_);
  const auto values = state.polished(state.parameters_, given, 1);
  if (!values) return std::nullopt;
  state.offsets_ = difference(*values, given);
  state.was_as_written_ = state.is_as_written(state.parameters_, *values);
  for (std::size_t f = 0; f < given.size(); ++f) {
    const double size = std::max(state.ranges_[f], std::abs(given[f]));
    if (size > 0 && std::abs(state.offsets_[f]) > largest_share * size) return std::nullopt;
  }
  return state;
}

Vector RestState::written(ConstSpan parameters) const {
  Vector values;
  for (const Expression& formula : formulas_) values.push_back(formula.evaluate(parameters));
  return values;
}

bool RestState::is_as_written(ConstSpan parameters, ConstSpan values) const {
  constexpr double seven_digits = 1e-6;
  constexpr double rounding = 1e-12;
  const Vector given = written(parameters);
  for (std::size_t f = 0; f < given.size(); ++f) {
    if (!(std::abs(values[f] - given[f]) <=
          seven_digits * std::abs(given[f]) + rounding * ranges_[f]))
      return false;
  }
  return true;
}

/// Relative to the scales, and the shortest: what no reaction fixes stays as it is. Empty if the
/// reactions are not finite, or no step can bring them near zero.
Vector RestState::newton_step(ConstSpan parameters, const Vector& values,
                              const Vector& scales) const {
  const Index count = std::ssize(values);
  Vector inputs = values;
  inputs.resize(2 * count);  // no slopes
  Vector rates(count);
  for (Index f = 0; f < count; ++f) rates[f] = -reactions_[f].evaluate(parameters, inputs);
  if (max_norm(rates) == 0) return rates;
  DenseMatrix<double> matrix(count);
  for (Index f = 0; f < count; ++f) {
    Vector row(count);
    for (Index other = 0; other < count; ++other)
      row[other] = derivatives_[other * count + f].evaluate(parameters, inputs) * scales[other];
    const double size = std::max(max_norm(row), std::abs(rates[f]));
    if (!std::isfinite(max_norm(row) + rates[f])) return {};
    if (size == 0) continue;
    rates[f] /= size;
    for (Index other = 0; other < count; ++other) matrix(f, other) = row[other] / size;
  }
  return shortest_solution(std::move(matrix), rates).value_or(Vector());
}

/// Each step must be shorter than the one before by the factor `contraction`.
std::optional<Vector> RestState::polished(ConstSpan parameters, Vector values,
                                          double contraction) const {
  constexpr int most_steps = 60;
  constexpr double rounding = 1e-13;
  constexpr double nearly_converged = 1e-8;
  Vector scales(values.size());
  for (std::size_t f = 0; f < values.size(); ++f) {
    scales[f] = std::max(ranges_[f], std::abs(values[f]));
    if (scales[f] == 0) scales[f] = 1;
  }
  double before = HUGE_VAL;
  for (int step = 0; step < most_steps; ++step) {
    const Vector change = newton_step(parameters, values, scales);
    if (change.empty()) return std::nullopt;
    const double size = max_norm(change);
    if (size == 0) return values;
    if (size > contraction * before)
      return size < nearly_converged ? std::optional(values) : std::nullopt;
    for (std::size_t f = 0; f < values.size(); ++f) {
      const double next = values[f] + change[f] * scales[f];
      values[f] = std::abs(next) < rounding * std::abs(values[f]) ? 0 : next;
    }
    if (size < rounding) return values;
    before = size;
  }
  return std::nullopt;
}

std::optional<Vector> RestState::at(ConstSpan parameters) const {
  // A step of Newton's method that shrinks less may be on its way to another state.
  constexpr double contraction = 0.25;
  constexpr double longest_stride = 0.25;
  constexpr double shortest_stride = 1e-6;
  const auto stride_to = [&](double share, const Vector& offsets) -> std::optional<Vector> {
    Vector between(parameters.begin(), parameters.end());
    if (share < 1) {
      for (std::size_t k = 0; k < between.size(); ++k)
        between[k] = std::lerp(parameters_[k], parameters[k], share);
    }
    const Vector given = written(between);
    Vector guess = given;
    add_scaled(guess, 1, offsets);
    const auto values = polished(between, std::move(guess), contraction);
    return values && share < 1 ? difference(*values, given) : values;
  };
  // Formulas that were right at first and are right here need no path.
  if (was_as_written_) {
    auto values = polished(parameters, written(parameters), 1);
    if (values && is_as_written(parameters, *values)) return values;
  }
  Vector offsets = offsets_;
  for (double done = 0, stride = longest_stride; stride > shortest_stride;) {
    const double share = std::min(done + stride, 1.0);
    auto next = stride_to(share, offsets);
    if (next && share == 1) return next;
    if (!next) {
      stride /= 2;
      continue;
    }
    offsets = std::move(*next);
    done = share;
    stride = std::min(2 * stride, longest_stride);
  }
  return std::nullopt;
}

}  // namespace shiftback
