#pragma once

#include <shiftback/algebra/rows.hpp>
#include <shiftback/model/expression.hpp>

namespace shiftback {

/// Expressions compiled to a list of operations that each run over a block of sites. Shared parts
/// are evaluated once per block, and parts without inputs once per set of parameters.
class Program {
 public:
  explicit Program(const std::vector<Expression>& outputs);

  void bind(ConstSpan parameters);

  /// Each input and each output is an array of `sites` values.
  void run(std::span<const double* const> inputs, std::span<double* const> outputs, Index sites);

 private:
  class Compiler;

  struct Instruction {
    Expression::Kind kind = Expression::Kind::constant;
    double value = 0;
    Index index = 0;
    const Operation* operation = nullptr;
    Index first = 0;
    Index last = 0;
    bool varies = false;  ///< from site to site
    Index output = -1;    ///< if it has one, its result goes straight there
    Index place = 0;      ///< otherwise to this register
  };

  void assign_registers();

  /// Long enough to outweigh a call, and short enough for the registers to stay in the cache.
  static constexpr Index block = 256;

  std::vector<Instruction> instructions_;
  std::vector<Index> outputs_;
  Rows registers_{0, 0};
  std::vector<const double*> results_;  ///< where each lies for the present block
};

}  // namespace shiftback
