#pragma once

#include <shiftback/model/expression.hpp>

namespace shiftback {

/// The numbers of the inputs of a model's expressions: its fields, and then these.
struct Inputs {
  Index fields;

  Index slope(Index f) const { return fields + f; }
  Index x() const { return 2 * fields; }
  Index length() const { return x() + 1; }

  /// How many a case can write.
  Index written() const { return length() + 1; }

  /// Those that the lattice adds: the populations at a site, and at a face between two sites the
  /// third difference of each field.
  Index added(Index k) const { return written() + k; }

  bool reads_slopes(const Expression& formula) const { return formula.reads(slope(0), x() - 1); }
  bool reads_place(const Expression& formula) const { return formula.reads(x(), length()); }

  /// Their values in a uniform state.
  Vector of_uniform(ConstSpan values) const {
    Vector all(values.begin(), values.end());
    all.resize(written());
    return all;
  }
};

}  // namespace shiftback
