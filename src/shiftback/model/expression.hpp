#pragma once

#include <shiftback/algebra/vector.hpp>

#include <memory>
#include <string_view>

#include <limits>

namespace shiftback {

struct Operation;

/// An immutable formula in constants, parameters (one value for all sites) and inputs (one value
/// per site). Copies share their nodes.
class Expression {
 public:
  enum class Kind { constant, parameter, input, operation };

  struct Node {
    Kind kind = Kind::constant;
    double value = 0;  ///< of a constant
    Index index = 0;   ///< of a parameter or an input
    const Operation* operation = nullptr;
    std::vector<Expression> operands;
    int depth = 1;
    Index size = 1;  ///< its nodes, a shared one counted each time
  };

  Expression(double value = 0);  // NOLINT(google-explicit-constructor): numbers are expressions
  static Expression parameter(Index index);
  static Expression input(Index index);

  /// Applies the operation of that name. Constants are folded, and neutral operands dropped.
  static Expression apply(std::string_view name, std::vector<Expression> operands);

  const Node& node() const { return *node_; }
  bool equals(double value) const { return node_->kind == Kind::constant && node_->value == value; }

  /// Whether both are written alike.
  bool operator==(const Expression& other) const;

  /// Whether any input from `first` to `last` occurs in it.
  bool reads(Index first, Index last) const;

  /// Whether any input does.
  bool varies() const { return reads(0, std::numeric_limits<Index>::max()); }

  /// With a number in the place of an input.
  Expression with(Index input, double value) const;

  /// The exact derivative with respect to an input.
  Expression derivative(Index input) const;

  /// The value at a single site. For many sites, compile a Program.
  double evaluate(ConstSpan parameters, ConstSpan inputs = {}) const;

 private:
  explicit Expression(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}

  std::shared_ptr<const Node> node_;
};

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression operator-(const Expression& a);

}  // namespace shiftback
