#pragma once

#include <shiftback/coarse/stepper.hpp>

#include <map>

namespace shiftback {

/// Products with the derivative of a step, from steps of nearby states.
///
/// Many steppers clip their fields, as by max(u, 0), and the tails of a wave lie right on that
/// kink. So no state leaves the range of a field: each is first moved inwards by more than the
/// direction can move it out, and what that move does alone is subtracted.
class DifferenceQuotients {
 public:
  /// `image` is the step of `state`. The stepper must outlive this.
  DifferenceQuotients(CoarseStepper& stepper, Parameters parameters, ConstSpan state,
                      ConstSpan image, CoarseStepper::Differences kind);

  /// With another length of the differences, relative to the sizes of the fields.
  void set_length(double length);

  std::vector<Vector> products(const std::vector<Vector>& directions);

 private:
  /// Per field, whether a direction moves it. Only those move inwards, so that a field which does
  /// not act on another is not seen to.
  using Moved = std::vector<bool>;
  Vector inward_move(const Moved& moved) const;

  /// What each change of the state does to the step, as far as that is linear.
  std::vector<Vector> effects_of(const std::vector<Vector>& changes) const;

  CoarseStepper* stepper_;
  Parameters parameters_;
  Vector state_;
  Vector image_;
  bool is_second_order_;
  double length_;
  Vector sizes_;
  Vector inward_;  ///< per unit of the length; empty if the stepper has no kinks
  std::map<Moved, Vector> effects_of_inward_;
};

}  // namespace shiftback
