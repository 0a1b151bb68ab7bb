#include "target.hpp"

#include <shiftback/model/expression_parser.hpp>
#include <shiftback/model/program.hpp>

#include <array>

void read_bytes(std::string_view bytes) {
  using namespace shiftback;
  const Scope scope{.values = {{"u", Expression::input(0)}, {"a", Expression::parameter(0)}},
                    .slopes = {{"u", Expression::input(1)}}};
  const Expression formula = parse_expression(bytes, scope, "reaction");
  Program program({formula, formula.derivative(0)});
  program.bind(Vector{0.25});
  std::array<double, 4> cells{0.5, -1};
  program.run(std::array<const double*, 2>{cells.data(), &cells[1]},
              std::array{&cells[2], &cells[3]}, 1);
  const double direct = formula.evaluate(Vector{0.25}, Vector{0.5, -1});
  if (direct != cells[2] && !std::isnan(direct))
    throw std::logic_error("the program and the tree disagree");
}
