#pragma once

#include <shiftback/problem/problem.hpp>

namespace shiftback {

/// The units in which a wave is of size one. Every threshold is relative to them, so that no result
/// depends on the units of the model.
struct Scales {
  /// Per field, a change that matters: its range in a wave, and its largest value in a steady
  /// state. One at rest has its value, or else the size at which it would act on the others.
  Vector fields;

  Vector sizes;      ///< per field, its largest value or that scale, whichever is more
  double width = 0;  ///< of the steepest front: its range over its slope
  double rate = 0;   ///< of diffusion and reaction within that front; a drift does not change it

  /// That of diffusion alone, which a steep threshold or a stiff reaction does not inflate.
  double diffusive_rate = 0;

  Vector diffusions;  ///< per field, within that front

  /// Whether two fields diffuse alike, as they must if a symmetry is to mix them.
  bool are_alike(Index f, Index other) const;
  bool has_like_fields() const;

  /// A speed beside which that of a wave counts as small: about what diffusion gives such a front.
  double speed() const { return width * rate / 16; }
};

/// From a state that is the wave, or near it.
Scales measure_scales(const WaveProblem& problem, const Parameters& parameters, ConstSpan state);

/// The range or the largest value of each field, as for Scales::fields; zero for one at rest.
Vector extents(const WaveProblem& problem, ConstSpan state);

/// Along a branch: the extents of a state, but no less than a share of the problem's scales.
Vector field_scales(const WaveProblem& problem, ConstSpan state, double least_share = 0.05);

/// Without a far field, raises the problem's scales to the sizes that a modulated wave reaches. At
/// any one instant a field may be passing through zero.
void cover_oscillation(const WaveProblem& problem, const Wave& wave);

/// The largest entry of a state, with each field relative to its scale.
double relative_size(const Layout& layout, ConstSpan state, ConstSpan scales);

/// The same for a uniform state.
double relative_size(ConstSpan values, ConstSpan scales);

/// Multiplies each field of a state by its factor.
void scale_fields(const Layout& layout, Span state, ConstSpan factors);

Vector reciprocals(Vector values);

/// Where a state is steepest, relative to the scales of its fields.
struct Front {
  Index field = 0;
  Index site = 0;
  double width = 0;  ///< that scale over the slope, and the length at most
};
Front front_of(const Layout& layout, ConstSpan state, ConstSpan scales);

inline Front front_of(const WaveProblem& problem, ConstSpan state) {
  return front_of(problem.layout(), state, field_scales(problem, state));
}

}  // namespace shiftback
