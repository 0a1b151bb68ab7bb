#include <shiftback/model/limits.hpp>

#include <shiftback/model/operations.hpp>

#include <cmath>
#include <optional>

namespace shiftback {
namespace {

bool is_named(const Expression& expression, std::string_view name) {
  return expression.node().kind == Expression::Kind::operation &&
         expression.node().operation->name == name;
}

/// With `change` applied to each operand.
template <class Change>
Expression rebuilt(const Expression& expression, Change change) {
  std::vector<Expression> operands;
  for (const Expression& operand : expression.node().operands) operands.push_back(change(operand));
  return operands == expression.node().operands
             ? expression
             : Expression::apply(expression.node().operation->name, std::move(operands));
}

Expression without_cancellation(const Expression& expression) {
  if (is_named(expression, "-")) {
    const Expression& first = expression.node().operands.front();
    const Expression& second = expression.node().operands.back();
    if (is_named(first, "exp") && second.equals(1))
      return Expression::apply(exp_less_one, first.node().operands);
    if (first.equals(1) && is_named(second, "exp"))
      return -Expression::apply(exp_less_one, second.node().operands);
  }
  if (is_named(expression, "+")) {
    const Expression& first = expression.node().operands.front();
    const Expression& second = expression.node().operands.back();
    if (first.equals(-1)) return without_cancellation(second - 1);
  }
  return rebuilt(expression, without_cancellation);
}

/// The same value, with half the derivative by this input.
Expression with_half_slope(const Expression& expression, Index input) {
  if (expression == Expression::input(input))
    return (expression + Expression::apply(frozen, {expression})) / 2;
  return rebuilt(expression,
                 [=](const Expression& operand) { return with_half_slope(operand, input); });
}

/// As the denominators of Michaelis, Hill and Boltzmann are, which are spared the cost of a limit.
bool is_sum_or_positive(const Expression& expression) {
  if (is_named(expression, "pow")) return is_sum_or_positive(expression.node().operands.front());
  const auto is_negative = [](const Expression& term) {
    return term.node().kind == Expression::Kind::constant && term.node().value < 0;
  };
  return (is_named(expression, "+") &&
          std::ranges::none_of(expression.node().operands, is_negative)) ||
         is_named(expression, "exp") || is_named(expression, "cosh");
}

class Limits {
 public:
  Limits(Index field_count, IsZeroAtRest is_zero_at_rest)
      : field_count_(field_count), is_zero_at_rest_(std::move(is_zero_at_rest)) {}

  Expression of(const Expression& written) const {
    if (!has_field(written)) return written;
    Expression expression =
        rebuilt(written, [this](const Expression& operand) { return of(operand); });
    const auto& operands = expression.node().operands;
    if (is_named(expression, "exp")) {
      // On the side of a pole where it adds to the exponent, the rate would be infinite next to the
      // state.
      const Expression rest = without_poles(operands.front());
      return rest == operands.front()
                 ? expression
                 : Expression::apply(
                       "exp", {Expression::apply(vanishing_exponent, {operands.front(), rest})});
    }
    if (!is_named(expression, "/") || is_sum_or_positive(operands.back())) return expression;
    const auto field = only_field(operands.back());
    return field && operands.front().reads(*field, *field)
               ? quotient(without_cancellation(operands.front()),
                          without_cancellation(operands.back()), *field)
               : expression;
  }

 private:
  bool has_field(const Expression& expression) const {
    return expression.reads(0, field_count_ - 1);
  }

  std::optional<Index> only_field(const Expression& expression) const {
    for (Index f = 0; f < field_count_; ++f) {
      if (expression.reads(f, f))
        return expression.reads(f + 1, 2 * field_count_) ? std::nullopt : std::optional(f);
    }
    return std::nullopt;
  }

  /// Without the terms that divide a constant by something which changes its sign at a far state.
  Expression without_poles(const Expression& exponent) const {
    const auto& operands = exponent.node().operands;
    if (is_named(exponent, "/") && !has_field(operands.front())) {
      const Expression& below = operands.back();
      return has_field(below) && !is_named(below, "abs") && is_zero_at_rest_(below) ? 0 : exponent;
    }
    const bool is_linear = is_named(exponent, "+") || is_named(exponent, "-") ||
                           is_named(exponent, "*") || is_named(exponent, "/");
    return is_linear ? rebuilt(exponent,
                               [this](const Expression& operand) { return without_poles(operand); })
                     : exponent;
  }

  /// At a simple zero of both, a / b has the value of a' / b' and half its slope.
  static Expression quotient(const Expression& a, const Expression& b, Index field) {
    const Expression limit = with_half_slope(a.derivative(field) / b.derivative(field), field);
    return Expression::apply(quotient_or_zero, {a, b}) +
           Expression::apply(chain_product, {Expression::apply(both_zero, {a, b}), limit});
  }

  Index field_count_;
  IsZeroAtRest is_zero_at_rest_;
};

}  // namespace

Expression with_limits(const Expression& reaction, Index field_count,
                       const IsZeroAtRest& is_zero_at_rest) {
  return Limits(field_count, is_zero_at_rest).of(reaction);
}

Expression with_guarded_powers(const Expression& reaction, const IsZeroAtRest& is_zero_at_rest) {
  Expression result = rebuilt(reaction, [&](const Expression& operand) {
    return with_guarded_powers(operand, is_zero_at_rest);
  });
  if (!is_named(result, "pow")) return result;
  const auto& operands = result.node().operands;
  const bool is_whole = operands.back().equals(std::floor(operands.back().node().value));
  return !is_whole && is_zero_at_rest(operands.front())
             ? Expression::apply(power_of_amount, operands)
             : result;
}

}  // namespace shiftback
