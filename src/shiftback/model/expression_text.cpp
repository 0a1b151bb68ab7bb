#include <shiftback/model/expression_text.hpp>

#include <shiftback/model/operations.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

enum Binding { sum, product, negation, raising, atom };

struct Text {
  std::string text;
  Binding binding = atom;

  std::string at_least(int needed) const { return binding < needed ? "(" + text + ")" : text; }
};

Text write(const Expression& expression, const std::vector<std::string>& parameters,
           const std::vector<std::string>& inputs) {
  const auto& node = expression.node();
  if (node.kind == Expression::Kind::constant)
    return {fmt::format("{:g}", node.value), node.value < 0 ? negation : atom};
  if (node.kind != Expression::Kind::operation)
    return {(node.kind == Expression::Kind::input ? inputs : parameters).at(node.index)};
  const std::string_view name = node.operation->name;
  const Text a = write(node.operands.front(), parameters, inputs);
  if (node.operands.size() == 1) return {fmt::format("{}({})", name, a.text)};
  const Text b = write(node.operands.back(), parameters, inputs);
  if (name == "*" && node.operands.front().equals(-1)) return {"-" + b.at_least(raising), negation};
  if (name == "+" || name == "-")
    return {fmt::format("{} {} {}", a.text, name, b.at_least(product)), sum};
  if (name == "*" || name == "/")
    return {fmt::format("{}{}{}", a.at_least(product), name, b.at_least(raising)), product};
  if (name == "pow") return {a.at_least(atom) + "^" + b.at_least(atom), raising};
  return {fmt::format("{}({}, {})", name, a.text, b.text)};
}

}  // namespace

std::string text_of(const Expression& expression, const std::vector<std::string>& parameters,
                    const std::vector<std::string>& inputs) {
  return write(expression, parameters, inputs).text;
}

}  // namespace shiftback
