#pragma once

#include <shiftback/lattice/lattice.hpp>
#include <shiftback/model/program.hpp>

namespace shiftback {

/// The terms of a model that depend on the state at a site: each field's reaction, its flux, which
/// is drift times field, and the sources of single populations. The rest of a lattice step is
/// linear.
class Kinetics {
 public:
  /// A derivative of a term by an input that is not identically zero: a factor that depends on the
  /// parameters alone, times a row of coefficients. Several may share a row.
  struct Partial {
    Index term;
    Index input;
    Index row;          ///< -1 if the factor is all
    double factor = 0;  ///< once the parameters are bound
  };

  Kinetics(const Model& model, Index sites);

  const std::vector<Partial>& partials() const { return partials_; }

  /// How many rows of coefficients the linearisation about one state has.
  Index coefficient_rows() const { return coefficient_rows_; }

  bool reads_populations() const { return reads_populations_; }

  /// Also needed before `linear_terms`, with the parameters of the linearisation.
  void bind(const Parameters& parameters);

  /// The results of the next three stay valid until the next call of any of them.
  Terms terms(const Lattice& lattice);

  /// Also stores the coefficients of the linearisation about the lattice's state.
  Terms terms(const Lattice& lattice, const Rows& coefficients, Index first);

  /// The change of the terms for the change that the lattice holds. It evaluates no expression.
  Terms linear_terms(const Lattice& change, const Rows& coefficients, Index first);

 private:
  struct Formulas;
  Kinetics(const Model& model, Index sites, const Formulas& formulas);

  void gather_inputs(const Lattice& lattice);

  Index sites_;
  Index field_count_;
  double dx_;
  std::vector<Partial> partials_;
  std::vector<Expression> factors_;  ///< per partial
  Index coefficient_rows_;
  std::vector<Index> slopes_read_;
  bool reads_populations_ = false;
  Program values_;
  Program values_and_partials_;

  Rows slopes_;
  Rows term_rows_;
  std::vector<const double*> inputs_;
  std::vector<double*> outputs_;  ///< the terms that exist, then the coefficients
  std::vector<double*> terms_;
  std::vector<kernels::Product> products_;
};

}  // namespace shiftback
