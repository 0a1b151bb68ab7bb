#pragma once

#include <shiftback/model/expression.hpp>

#include <optional>

namespace shiftback {

/// A uniform state that formulas give roughly. Newton's method makes it steady, and follows it as
/// the parameters move.
class RestState {
 public:
  /// A formula and a reaction per field. None if no steady state lies within a tenth of `ranges`,
  /// or of the values if those are larger. A field that has neither may move freely.
  static std::optional<RestState> near(std::vector<Expression> formulas,
                                       std::vector<Expression> reactions, Vector parameters,
                                       Vector ranges);

  /// None if it ends on the way to these parameters, as at a fold.
  std::optional<Vector> at(ConstSpan parameters) const;

  /// Whether the formulas give those values to about seven digits.
  bool is_as_written(ConstSpan parameters, ConstSpan values) const;

 private:
  RestState() = default;

  Vector written(ConstSpan parameters) const;
  Vector newton_step(ConstSpan parameters, const Vector& values, const Vector& scales) const;
  std::optional<Vector> polished(ConstSpan parameters, Vector values, double contraction) const;

  std::vector<Expression> formulas_;
  std::vector<Expression> reactions_;
  std::vector<Expression> derivatives_;  ///< of all reactions by one field after another
  Vector ranges_;
  Vector parameters_;
  Vector offsets_;  ///< from the formulas, at those
  bool was_as_written_ = false;
};

}  // namespace shiftback
