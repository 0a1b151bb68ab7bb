#pragma once

#include <shiftback/equations/closure.hpp>

namespace shiftback {

/// A neutral mode makes the Jacobian singular, so each gets a condition and an unknown. A total
/// keeps its value, and a symmetry or a translation takes the state nearest to the reference. The
/// unknown is a force along the mode, which comes out as zero.
class NeutralConditions {
 public:
  /// The problem must outlive it.
  NeutralConditions(const WaveProblem& problem, const Wave& reference);

  Index count() const { return std::ssize(modes_); }

  /// To be told of each parameter that will vary, with a value nearby. Throws ComputationError if a
  /// total is not conserved there.
  void prepare_for(const Parameters& nearby);

  void set_reference(const WaveVariables& at, const Vector& scales);

  /// Adds factor times the forces to the rows of the state.
  void add_forces(const WaveVariables& at, double factor, Span rate) const;

  Vector conditions(const WaveVariables& at);

  /// Around a matrix of this size, which begins with the state.
  std::vector<Border> borders(const WaveVariables& at, std::size_t size);

  NeutralModes modes(const WaveVariables& at);

 private:
  void weigh_totals(const Parameters& parameters);
  Vector row_of(const NeutralMode& mode) const;

  const WaveProblem& problem_;
  NeutralModes modes_;
  Parameters weighed_at_;
  bool do_weights_vary_ = false;

  Vector reference_;
  Vector scales_;
  std::vector<Vector> columns_;
  std::vector<Vector> rows_;
};

}  // namespace shiftback
