#include <shiftback/model/expression.hpp>

#include <shiftback/model/operations.hpp>

#include <optional>
#include <tuple>

namespace shiftback {
namespace {

double apply_to_values(const Operation& operation, double first, double last) {
  double result = 0;
  operation.kernel(&first, &last, &result, 1);
  return result;
}

/// The simpler form of `a name b`, if there is one.
std::optional<Expression> simplified(std::string_view name, const Expression& a,
                                     const Expression& b) {
  const bool is_product = name == "*" || name == chain_product;
  if (name == chain_product && (a.equals(0) || b.equals(0))) return 0;
  if ((name == "+" && a.equals(0)) || (is_product && a.equals(1))) return b;
  if ((name == "+" || name == "-") && b.equals(0)) return a;
  if ((is_product || name == "/" || name == "pow") && b.equals(1)) return a;
  // A small whole power is a few products, which run on vectors.
  const double power = b.node().value;
  if (name == "pow" && b.equals(std::floor(power)) && power >= 2 && power <= 4) {
    return Expression::apply("pow", {a, power - 1}) * a;
  }
  return std::nullopt;
}

}  // namespace

Expression::Expression(double value) : Expression(Node{.value = value}) {}

Expression Expression::parameter(Index index) {
  return Expression(Node{.kind = Kind::parameter, .index = index});
}

Expression Expression::input(Index index) {
  return Expression(Node{.kind = Kind::input, .index = index});
}

Expression Expression::apply(std::string_view name, std::vector<Expression> operands) {
  const Operation* operation = find_operation(name);
  const Node& first = operands.front().node();
  const Node& last = operands.back().node();
  if (first.kind == Kind::constant && last.kind == Kind::constant) {
    return apply_to_values(*operation, first.value, last.value);
  }
  if (auto simpler = simplified(name, operands.front(), operands.back())) return *simpler;
  const int depth = 1 + std::max(first.depth, last.depth);
  const Index size = 1 + first.size + (operands.size() > 1 ? last.size : 0);
  return Expression(Node{.kind = Kind::operation,
                         .operation = operation,
                         .operands = std::move(operands),
                         .depth = depth,
                         .size = size});
}

bool Expression::operator==(const Expression& other) const {
  const auto parts = [](const Node& node) {
    return std::tie(node.size, node.kind, node.value, node.index, node.operation, node.operands);
  };
  return node_ == other.node_ || parts(node()) == parts(other.node());
}

bool Expression::reads(Index first, Index last) const {
  if (node_->kind == Kind::input) return first <= node_->index && node_->index <= last;
  return std::ranges::any_of(node_->operands,
                             [&](const Expression& operand) { return operand.reads(first, last); });
}

Expression Expression::with(Index input, double value) const {
  if (!reads(input, input)) return *this;
  if (node_->kind == Kind::input) return value;
  std::vector<Expression> operands;
  for (const Expression& operand : node_->operands) operands.push_back(operand.with(input, value));
  return apply(node_->operation->name, std::move(operands));
}

Expression Expression::derivative(Index input) const {
  if (node_->kind != Kind::operation) {
    return node_->kind == Kind::input && node_->index == input ? 1.0 : 0.0;
  }
  const auto& operands = node_->operands;
  const auto partials = node_->operation->partials(operands.front(), operands.back(), *this);
  Expression sum;
  for (std::size_t k = 0; k < operands.size(); ++k) {
    sum = sum + apply(chain_product, {partials[k], operands[k].derivative(input)});
  }
  return sum;
}

double Expression::evaluate(ConstSpan parameters, ConstSpan inputs) const {
  if (node_->kind == Kind::constant) return node_->value;
  if (node_->kind == Kind::parameter) return parameters[node_->index];
  if (node_->kind == Kind::input) return inputs[node_->index];
  const auto& operands = node_->operands;
  const double first = operands.front().evaluate(parameters, inputs);
  const double last = operands.size() > 1 ? operands.back().evaluate(parameters, inputs) : first;
  return apply_to_values(*node_->operation, first, last);
}

Expression operator+(const Expression& a, const Expression& b) {
  return Expression::apply("+", {a, b});
}
Expression operator-(const Expression& a, const Expression& b) {
  return Expression::apply("-", {a, b});
}
Expression operator*(const Expression& a, const Expression& b) {
  return Expression::apply("*", {a, b});
}
Expression operator/(const Expression& a, const Expression& b) {
  return Expression::apply("/", {a, b});
}
Expression operator-(const Expression& a) { return -1.0 * a; }

}  // namespace shiftback
