#pragma once

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/algebra/rows.hpp>
#include <shiftback/model/inputs.hpp>
#include <shiftback/model/program.hpp>

#include <optional>

namespace shiftback {

/// Formulas that are evaluated along rows of inputs, and their linearisation.
class TermRows {
 public:
  using Formulas = std::vector<std::optional<Expression>>;
  using InputRows = std::span<const double* const>;

  /// A derivative of a term by an input that is not identically zero: a factor that depends on the
  /// parameters alone, times a row of coefficients. Several may share a row.
  struct Partial {
    Index term;
    Index input;
    Index row;          ///< -1 if the factor is all
    double factor = 0;  ///< once the parameters are bound
  };

  /// The formulas may read so many `added` inputs.
  TermRows(const Formulas& formulas, Inputs inputs, Index added, Index length);

  const std::vector<Partial>& partials() const { return partials_; }

  /// How many rows of coefficients the linearisation about one state has.
  Index coefficient_rows() const { return coefficient_rows_; }

  bool reads(Index input) const { return is_read_[input]; }
  bool is_empty() const { return outputs_.empty(); }

  /// Where each term is written; null for one without a formula.
  std::span<double* const> values() const { return terms_; }

  void bind(ConstSpan parameters);

  void evaluate(InputRows inputs) { values_.run(inputs, outputs_, length_); }

  /// Also stores the coefficients of the linearisation, from the row `first` on.
  void evaluate(InputRows inputs, const Rows& coefficients, Index first);

  /// The change of the terms for a change of the inputs. It evaluates no expression, and fetches
  /// the coefficients that lie so many rows on into the cache.
  void apply_linear(InputRows changes, const Rows& coefficients, Index first, Index upcoming_rows);

 private:
  struct Derived;
  TermRows(const Formulas& formulas, const Derived& derived, Index length);

  Index length_;
  std::vector<Partial> partials_;
  std::vector<Expression> factors_;  ///< per partial
  Index coefficient_rows_;
  std::vector<bool> is_read_;
  Program values_;
  Program values_and_partials_;

  Rows rows_;
  std::vector<double*> outputs_;  ///< the terms that exist, then the coefficients
  std::vector<double*> terms_;
  std::vector<kernels::Product> products_;
};

}  // namespace shiftback
