#pragma once

#include <shiftback/model/expression.hpp>

namespace shiftback {

/// Expressions compiled to a list of operations that each run over a block of sites. Shared parts
/// are evaluated once per block, and parts without inputs once per set of parameters.
class Program {
 public:
  explicit Program(const std::vector<Expression>& outputs);

  void bind(ConstSpan parameters);

  /// Input k is the k-th run of `sites` values in `inputs`, and likewise for the outputs.
  void run(ConstSpan inputs, Span outputs, Index sites);

 private:
  class Compiler;

  /// The result goes to the register that has the instruction's own number.
  struct Instruction {
    Expression::Kind kind = Expression::Kind::constant;
    double value = 0;
    Index index = 0;
    const Operation* operation = nullptr;
    Index first = 0;
    Index last = 0;
    bool varies = false;  ///< from site to site
  };

  /// Small enough that all registers of a usual model stay in the first-level cache.
  static constexpr Index block = 128;

  double* register_of(Index instruction) { return &registers_[instruction * block]; }

  std::vector<Instruction> instructions_;
  std::vector<Index> outputs_;
  Vector registers_;
  std::vector<const double*> results_;  ///< a register, or for an input its place in `inputs`
};

}  // namespace shiftback
