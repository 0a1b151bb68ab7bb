#include <shiftback/model/operations.hpp>

#include <shiftback/algebra/kernels.hpp>

#include <array>
#include <cctype>
#include <numbers>
#include <stdexcept>

namespace shiftback {
namespace {

using E = const Expression&;
using Partials = std::vector<Expression>;

Expression call(std::string_view name, E a) { return Expression::apply(name, {a}); }

/// The loop over sites is compiled once per operation, so nothing is dispatched inside it.
template <class Function>
void at_sites(const double* a, const double* b, double* result, Index count) {
  for (Index i = 0; i < count; ++i) {
    if constexpr (std::is_invocable_v<Function, double>) {
      result[i] = Function{}(a[i]);
    } else {
      result[i] = Function{}(a[i], b[i]);
    }
  }
}

template <class Function, class Derivative>
constexpr Operation unary(std::string_view name, Function /*value*/, Derivative /*derivative*/) {
  return {name, 1, at_sites<Function>, [](E a, E, E f) { return Partials{Derivative{}(a, f)}; }};
}

template <class Function>
constexpr Operation binary(std::string_view name, Function /*value*/,
                           decltype(Operation::partials) partials) {
  return {name, 2, at_sites<Function>, partials};
}

double power(double base, double exponent) {
  constexpr double largest_by_squaring = 64;
  if (exponent >= 0 && exponent <= largest_by_squaring && exponent == static_cast<int>(exponent)) {
    double result = 1;
    for (auto bits = static_cast<unsigned>(exponent); bits != 0; bits /= 2, base *= base) {
      if (bits % 2 != 0) result *= base;
    }
    return result;
  }
  // The tail of a density undershoots zero by rounding, which must not make u^2.5 undefined.
  constexpr double undershoot = 1e-6;
  return std::pow(exponent > 0 && base < 0 && base > -undershoot ? 0 : base, exponent);
}

Partials of_product(E a, E b, E /*f*/) { return {b, a}; }

Partials of_choice(E prefers_first) {
  const Expression first = call("step", prefers_first);
  return {first, 1 - first};
}

/// For y >= 0: with the power 2 the quadratic B-spline, and with each higher one the integral of
/// the last from y on.
///
/// Sums of that spline over the sites are exact for quadratics, so an average by it does not depend
/// on where a curved profile lies between them.
template <int power>
double spline_tail(double y) {
  const auto term = [](double z) {
    double product = 1;
    for (int k = 1; k <= power; ++k) product *= std::max(z, 0.0) / k;
    return product;
  };
  return term(1.5 - y) - 3 * term(0.5 - y);
}

bool is_near_jump(double a, double w) { return std::abs(a) < 1.5 * std::abs(w); }

double plain_step(double a) { return a > 0 ? 1 : a < 0 ? 0 : 0.5 + a; }

double mean_step(double a, double w) {
  if (!is_near_jump(a, w)) return plain_step(a);
  return 0.5 + std::copysign(0.5 - spline_tail<3>(std::abs(a / w)), a);
}

double mean_delta(double a, double w) {
  return is_near_jump(a, w) ? spline_tail<2>(std::abs(a / w)) / std::abs(w) : 0;
}

double rounding_of_kink(double a, double w) {
  return is_near_jump(a, w) ? std::abs(w) * spline_tail<4>(std::abs(a / w)) : 0;
}

double rounding_by_width(double a, double w) {
  if (!is_near_jump(a, w)) return 0;
  const double y = std::abs(a / w);
  return std::copysign(spline_tail<4>(y) + y * spline_tail<3>(y), w);
}

Expression call(std::string_view name, E a, E b) { return Expression::apply(name, {a, b}); }

Partials of_derivative(E /*a*/, E /*b*/, E /*f*/) {
  throw std::logic_error("expressions are differentiated just once");
}

// clang-format off
constexpr std::array operations{
    Operation{"+", 2, kernels::add, [](E, E, E) { return Partials{1, 1}; }},
    Operation{"-", 2, kernels::subtract, [](E, E, E) { return Partials{1, -1}; }},
    Operation{"*", 2, kernels::multiply, of_product},
    Operation{"/", 2, kernels::divide, [](E, E b, E f) { return Partials{1 / b, -f / b}; }},
    Operation{chain_product, 2, kernels::multiply_or_zero, of_product},
    Operation{"abs", 1, kernels::absolute, [](E a, E, E) { return Partials{call("sign", a)}; }},
    Operation{"sign", 1, kernels::sign, [](E, E, E) { return Partials{0}; }},
    Operation{"exp", 1, kernels::exponential, [](E, E, E f) { return Partials{f}; }},
    binary("pow", [](double a, double b) { return power(a, b); },
           [](E a, E b, E f) {
             return Partials{Expression::apply(chain_product, {b, Expression::apply("pow", {a, b - 1})}),
                             Expression::apply(chain_product, {f, call("log", a)})};
           }),
    binary(power_of_amount, [](double a, double b) { return power(a < 0 && b > 0 && b != std::floor(b) ? 0 : a, b); },
           [](E a, E b, E f) {
             return Partials{call(chain_product, b, call(power_of_amount, a, b - 1)), call(chain_product, f, call("log", a))};
           }),
    binary("min", [](double a, double b) { return a < b || std::isnan(a) ? a : b; },
           [](E a, E b, E) { return of_choice(b - a); }),
    binary("max", [](double a, double b) { return a > b || std::isnan(a) ? a : b; },
           [](E a, E b, E) { return of_choice(a - b); }),
    unary("step",  [](double a) { return plain_step(a); },    [](E, E) { return Expression(0); }),
    binary(averaged_step, [](double a, double w) { return mean_step(a, w); },
           [](E a, E w, E) { return Partials{call("~delta", a, w), call(chain_product, call("~delta", a, w), -a / w)}; }),
    binary(kink_rounding, [](double a, double w) { return rounding_of_kink(a, w); },
           [](E a, E w, E) { return Partials{call(averaged_step, a, w) - call("step", a), call("~by width", a, w)}; }),
    binary("~delta", [](double a, double w) { return mean_delta(a, w); }, of_derivative),
    binary("~by width", [](double a, double w) { return rounding_by_width(a, w); }, of_derivative),
    unary(exp_less_one, [](double a) { return std::expm1(a); }, [](E, E f) { return f + 1; }),
    binary(vanishing_exponent, [](double a, double b) { return a > b ? -HUGE_VAL : a; }, [](E, E, E) { return Partials{1, 0}; }),
    binary(quotient_or_zero, [](double a, double b) { return a == 0 && b == 0 ? 0 : a / b; },
           [](E a, E b, E f) { return Partials{call(quotient_or_zero, 1 - call(both_zero, a, b), b), call(quotient_or_zero, -f, b)}; }),
    binary(both_zero, [](double a, double b) { return a == 0 && b == 0 ? 1.0 : 0.0; }, [](E, E, E) { return Partials{0, 0}; }),
    unary(frozen,  [](double a) { return a; },                [](E, E) { return Expression(0); }),
    unary("sqrt",  [](double a) { return std::sqrt(a); },     [](E, E f) { return 0.5 / f; }),
    unary("log",   [](double a) { return std::log(a); },      [](E a, E) { return 1 / a; }),
    unary("log10", [](double a) { return std::log10(a); },    [](E a, E) { return std::numbers::log10e / a; }),
    unary("sin",   [](double a) { return std::sin(a); },      [](E a, E) { return call("cos", a); }),
    unary("cos",   [](double a) { return std::cos(a); },      [](E a, E) { return -call("sin", a); }),
    unary("tan",   [](double a) { return std::tan(a); },      [](E, E f) { return 1 + f * f; }),
    unary("asin",  [](double a) { return std::asin(a); },     [](E a, E) { return 1 / call("sqrt", 1 - a * a); }),
    unary("acos",  [](double a) { return std::acos(a); },     [](E a, E) { return -1 / call("sqrt", 1 - a * a); }),
    unary("atan",  [](double a) { return std::atan(a); },     [](E a, E) { return 1 / (1 + a * a); }),
    unary("sinh",  [](double a) { return std::sinh(a); },     [](E a, E) { return call("cosh", a); }),
    unary("cosh",  [](double a) { return std::cosh(a); },     [](E a, E) { return call("sinh", a); }),
    unary("tanh",  [](double a) { return std::tanh(a); },     [](E, E f) { return 1 - f * f; }),
    unary("sech",  [](double a) { return 1 / std::cosh(a); }, [](E a, E f) { return -f * call("tanh", a); }),
    unary("erf",   [](double a) { return std::erf(a); },      [](E a, E) { return 2 * std::numbers::inv_sqrtpi * call("exp", -a * a); }),
};
// clang-format on

}  // namespace

const Operation* find_operation(std::string_view name) {
  const auto* found = std::ranges::find(operations, name, &Operation::name);
  return found == operations.end() ? nullptr : found;
}

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  for (const Operation& operation : operations) {
    if (std::isalpha(operation.name.front()) != 0) names.emplace_back(operation.name);
  }
  return names;
}

}  // namespace shiftback
