#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/layout.hpp>

namespace shiftback {

/// What a stencil reads beyond one end of a field: weight * (the mirror image) + constant.
struct Ghost {
  double weight = 1;
  double constant = 0;

  static Ghost mirror() { return {}; }
  static Ghost fixed(double value) { return {0, value}; }
  static Ghost odd_about(double value) { return {-1, 2 * value}; }
};

struct Ends {
  Ghost left;
  Ghost right;
};

/// out[i] = sum over k of weights[k] in[i + first + k], in every field.
struct Stencil {
  Index first = 0;
  Vector weights;

  Index last() const { return first + std::ssize(weights) - 1; }

  /// How many sites it reads on either side, at most.
  Index reach() const { return std::max(std::abs(first), std::abs(last())); }

  /// From the layout's window to its own sites. `ends` has an entry per field.
  void apply(const Layout& layout, const std::vector<Ends>& ends, ConstSpan in, Span out) const;

  /// The interleaved matrix of `apply` on the window, without the constants of the ghosts.
  BandMatrix matrix(const Layout& layout, const std::vector<Ends>& ends) const {
    return added_to(BandMatrix(layout.on_window().size(), 0, 0), 1, layout, ends);
  }

  /// sum + factor * that matrix
  BandMatrix added_to(BandMatrix sum, double factor, const Layout& layout,
                      const std::vector<Ends>& ends) const;
};

/// a A + b B
Stencil combine(double a, const Stencil& first, double b, const Stencil& second);

/// The ends that a perturbation has.
std::vector<Ends> without_constants(std::vector<Ends> ends);

}  // namespace shiftback
