#include <shiftback/model/cell_average.hpp>

#include <shiftback/model/inputs.hpp>
#include <shiftback/model/operations.hpp>

namespace shiftback {
namespace {

class CellAverage {
 public:
  CellAverage(Index field_count, double dx) : field_count_(field_count), dx_(dx) {}

  Expression of(const Expression& expression) const {
    const auto& node = expression.node();
    const bool varies = expression.reads(0, field_count_ - 1) || expression.reads(x(), x());
    if (!has_break(expression) || !varies) return expression;
    std::vector<Expression> operands;
    for (const Expression& operand : node.operands) operands.push_back(of(operand));
    const std::string_view name = node.operation->name;
    if (is_jump(node)) {
      const Expression step =
          Expression::apply(averaged_step, {operands[0], change_over_cell(node.operands[0])});
      return name == "step" ? step : 2 * step - 1;
    }
    Expression plain = Expression::apply(name, operands);
    if (!is_kink(node)) return plain;
    const auto gap = [](const std::vector<Expression>& pair) {
      return pair.size() == 1 ? pair[0] : pair[0] - pair[1];
    };
    const double factor = name == "abs" ? 2 : name == "max" ? 1 : -1;
    return plain +
           factor * Expression::apply(kink_rounding,
                                      {gap(operands), change_over_cell(gap(node.operands))});
  }

 private:
  Index x() const { return Inputs{field_count_}.x(); }

  /// As abs(u) and max(u, 0) do, where u nears zero in a tail and never passes it.
  static bool guards_sign(const std::vector<Expression>& operands) {
    return std::ranges::count(operands, Expression::Kind::input,
                              [](const Expression& e) { return e.node().kind; }) == 1 &&
           (operands.size() == 1 || operands[0].equals(0) || operands[1].equals(0));
  }

  static bool is_jump(const Expression::Node& node) {
    return node.operation->name == "step" || node.operation->name == "sign";
  }

  static bool is_kink(const Expression::Node& node) {
    const std::string_view name = node.operation->name;
    return (name == "abs" || name == "min" || name == "max") && !guards_sign(node.operands);
  }

  static bool has_break(const Expression& expression) {
    const auto& node = expression.node();
    return node.kind == Expression::Kind::operation &&
           (is_jump(node) || is_kink(node) || std::ranges::any_of(node.operands, has_break));
  }

  Expression change_over_cell(const Expression& argument) const {
    Expression slope = argument.derivative(x());
    for (Index f = 0; f < field_count_; ++f)
      slope = slope + Expression::apply(chain_product, {argument.derivative(f),
                                                        Expression::input(field_count_ + f)});
    return dx_ * slope;
  }

  Index field_count_;
  double dx_;
};

}  // namespace

Expression cell_averaged(const Expression& reaction, Index field_count, double dx) {
  return CellAverage(field_count, dx).of(reaction);
}

}  // namespace shiftback
