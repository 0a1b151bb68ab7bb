#pragma once

#include <shiftback/model/model.hpp>
#include <shiftback/model/program.hpp>

namespace shiftback {

/// The terms of a model that depend on the fields at a site: each field's reaction, and its flux,
/// which is drift times field. The rest of a lattice step is linear.
///
/// Arrays hold one run of sites after another. The terms are the reactions, then the fluxes; the
/// coefficients are the entries of `partials()`.
class Kinetics {
 public:
  /// A derivative of a term by a field or a slope that is not identically zero.
  struct Partial {
    Index term;
    Index input;
  };

  Kinetics(const Model& model, Index sites);

  const std::vector<Partial>& partials() const { return partials_; }
  Index term_size() const { return 2 * layout_.size(); }
  Index coefficient_size() const { return std::ssize(partials_) * layout_.grid.sites; }

  void bind(const Parameters& parameters);

  /// The results of the next three stay valid until the next call of any of them.
  ConstSpan terms(ConstSpan fields);

  /// Also stores the coefficients of the linearisation about `fields`.
  ConstSpan terms(ConstSpan fields, Span coefficients);

  /// The change of the terms for a change of the fields. It evaluates no expression.
  ConstSpan linear_terms(ConstSpan change, ConstSpan coefficients);

 private:
  ConstSpan inputs_for(ConstSpan fields);

  Layout layout_;
  std::vector<Partial> partials_;
  Program values_;
  Program values_and_partials_;
  Vector inputs_;  ///< fields, then slopes; empty if no term depends on a slope
  Vector outputs_;
};

}  // namespace shiftback
