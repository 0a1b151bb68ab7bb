#pragma once

#include <shiftback/model/expression.hpp>

#include <string>

namespace shiftback {

/// An operator or function of expressions. One with a single operand ignores `b`.
struct Operation {
  std::string_view name;
  int arity;

  /// Evaluates it at `count` sites.
  void (*kernel)(const double* a, const double* b, double* result, Index count);

  /// Its derivative by each operand, given the operands and its own value f.
  std::vector<Expression> (*partials)(const Expression& a, const Expression& b,
                                      const Expression& f);
};

/// The product of the chain rule, in which zero times anything is zero. The derivative of
/// exp(-1/|E|) at E = 0 is such a product of zero and infinity.
inline constexpr std::string_view chain_product = "**0";

/// Of a and w: step(a), and what is to be added to max(a, 0), each averaged over the nearest sites,
/// between which a changes by w.
inline constexpr std::string_view averaged_step = "~step";
inline constexpr std::string_view kink_rounding = "~kink";

/// For a formula at a singular point: exp(a) - 1 without cancellation; a, but minus infinity where
/// it exceeds b; a / b, but 0 for 0 / 0; 1 for that case, and else 0; and a, as a constant for
/// derivatives.
inline constexpr std::string_view exp_less_one = "~expm1";
inline constexpr std::string_view vanishing_exponent = "~cut";
inline constexpr std::string_view quotient_or_zero = "~over";
inline constexpr std::string_view both_zero = "~both zero";
inline constexpr std::string_view frozen = "~frozen";

/// a^b, but 0 where a is negative and b is positive and not whole.
inline constexpr std::string_view power_of_amount = "~pow";

/// Null if there is none of that name.
const Operation* find_operation(std::string_view name);

/// The names that a formula may call.
std::vector<std::string> function_names();

}  // namespace shiftback
