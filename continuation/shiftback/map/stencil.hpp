#pragma once

#include <shiftback/coarse/domain.hpp>

namespace shiftback {

/// out[i] = sum over k of weights[k] in[i + first + k], in every field.
struct Stencil {
  Index first = 0;
  Vector weights;

  Index last() const { return first + std::ssize(weights) - 1; }

  /// How many sites it reads on either side, at most.
  Index reach() const { return std::max(std::abs(first), std::abs(last())); }

  /// From a state on `sites`, which include the layout's window, to the own sites.
  void apply(const Layout& layout, const Domain& domain, Stretch sites, ConstSpan in,
             Span out) const;

  /// The interleaved matrix of `apply` on the window, without the constants of the ghosts.
  BandMatrix matrix(const Layout& layout, const Domain& domain) const {
    return added_to(BandMatrix(layout.on_window().size(), 0, 0), 1, layout, domain);
  }

  /// sum + factor * that matrix
  BandMatrix added_to(BandMatrix sum, double factor, const Layout& layout,
                      const Domain& domain) const;
};

/// a A + b B
Stencil combine(double a, const Stencil& first, double b, const Stencil& second);

}  // namespace shiftback
