#pragma once

#include <shiftback/parallel/space.hpp>

#include <memory>

namespace shiftback {

/// One more unknown and one more equation around a square matrix.
struct Border {
  Vector column;  ///< as long as the inner matrix
  Vector row;     ///< with entries for the unknowns of all borders at its end
};

/// A system at one point, with its derivatives. It does not change.
class Evaluation {
 public:
  virtual ~Evaluation() = default;

  /// That of the residual, and of the unknowns.
  virtual Space space() const = 0;

  virtual ConstSpan residual() const = 0;

  /// Divides each row of a residual, or of a product, by its unit; and back. Only such relative
  /// rows are added up or compared. Those of further borders are relative already.
  virtual void to_relative(Span /*rows*/) const {}
  virtual void from_relative(Span /*rows*/) const {}

  double largest_relative(ConstSpan rows) const {
    Vector relative(rows.begin(), rows.end());
    to_relative(relative);
    return space().max_norm(relative);
  }

  /// The largest entry of a change of the unknowns, relative to their scales.
  virtual double largest_change(ConstSpan unknowns) const { return space().max_norm(unknowns); }

  /// The product with the derivative by the unknowns.
  virtual void apply_jacobian(ConstSpan in, Span out) const = 0;

  /// By the parameter of that number; most systems have just one.
  virtual Vector parameter_derivative(Index which) const = 0;

  /// An approximate inverse of the Jacobian with these borders. It must cope with a Jacobian that
  /// is singular without them, as at a fold. Empty if there is none.
  virtual LinearMap preconditioner(const std::vector<Border>& borders) const = 0;

  /// The same whatever the settings, with the sign of its determinant; empty if the system has
  /// none.
  virtual Inverse signed_inverse(const std::vector<Border>& /*borders*/) const { return {}; }

  /// Frees what only products with the Jacobian need. Another would have to make it again.
  virtual void shed_jacobian() const {}

  /// Hears how a solve with that preconditioner went.
  virtual void note_solve(int /*iterations*/, double /*reduction*/) const {}
};

/// Equations F(x, p) = 0 for as many unknowns x. A point is x followed by the parameter p.
class System {
 public:
  virtual ~System() = default;

  /// Throws ComputationError at a point where the equations have no meaning.
  virtual std::shared_ptr<const Evaluation> evaluate(ConstSpan point) = 0;

  /// A point is a solution once no entry of the relative residual is larger.
  virtual double tolerance() const = 0;

  /// The change of the parameter that counts as large, near this value.
  virtual double parameter_scale(double /*value*/) const { return HUGE_VAL; }

  /// What rounding and noise leave of that residual.
  virtual double least_tolerance() const { return tolerance(); }
};

/// The constraint of pseudo-arclength continuation: normal . (point - origin) = length normal .
/// tangent.
struct ArclengthStep {
  ConstSpan origin;
  ConstSpan tangent;
  ConstSpan normal;  ///< the tangent times the weights of the arclength
  double length = 0;
};

struct Solution {
  Vector point;
  std::shared_ptr<const Evaluation> evaluation;
  int newton_steps = 0;

  double parameter() const { return point.back(); }
  double largest_residual() const { return evaluation->largest_relative(evaluation->residual()); }
};

}  // namespace shiftback
