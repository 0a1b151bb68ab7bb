#pragma once

#include <shiftback/lattice/lattice.hpp>
#include <shiftback/lattice/terms.hpp>

namespace shiftback {

/// The terms of a model that depend on the state: each field's reaction and flux, and the sources
/// of single populations. The rest of a lattice step is linear.
///
/// What the fluxes through its two faces bring to a site is added to the source of the population
/// at rest or, for a field without any, to the reaction.
class Kinetics {
 public:
  Kinetics(const Model& model, Index sites);

  const TermRows& at_sites() const { return at_sites_; }

  /// The face of each number lies left of that site. Their coefficients follow those of the sites.
  const TermRows& at_faces() const { return at_faces_; }

  /// How many rows of coefficients the linearisation about one state has.
  Index coefficient_rows() const {
    return at_sites_.coefficient_rows() + at_faces_.coefficient_rows();
  }

  /// Room for those of so many states.
  Rows coefficients_for(Index states) const {
    return {states * coefficient_rows(), sites_ + (at_faces_.is_empty() ? 0 : 1)};
  }

  bool reads_populations() const { return reads_populations_; }

  /// Also needed before `linear_terms`, with the parameters of the linearisation.
  void bind(const Parameters& parameters);

  /// The sites are those of a domain from this one on. Beyond its walls, x stays at theirs.
  void place(const Grid& domain, Index first);

  /// The results of the next three stay valid until the next call of any of them.
  Terms terms(const Lattice& lattice);

  /// Also stores the coefficients of the linearisation about the lattice's state.
  Terms terms(const Lattice& lattice, const Rows& coefficients, Index first);

  /// The change of the terms for the change that the lattice holds. It evaluates no expression.
  Terms linear_terms(const Lattice& change, const Rows& coefficients, Index first);

 private:
  /// A change of the state is zero at a wall that holds a value.
  enum class Of { state, change };

  struct Walls {
    std::array<std::optional<Expression>, 2> formulas;
    std::array<double, 2> values{};
    std::array<double, 2> in_force{};
  };

  void gather_inputs(const Lattice& lattice, Of what);
  void gather_face_inputs(const Lattice& lattice);

  /// At any site; beyond a wall, its image.
  double value_at(const Lattice& lattice, Index f, Index site) const;

  Terms with_face_fluxes();

  Index sites_;
  Inputs numbers_;
  double dx_;
  bool reads_populations_;
  bool reads_place_;
  TermRows at_sites_;
  TermRows at_faces_;
  std::vector<Walls> walls_;           ///< per field
  std::vector<Index> receiving_term_;  ///< per field, what its face fluxes are added to
  std::vector<Index> slopes_read_;
  std::vector<Index> face_inputs_read_;

  Rows site_rows_;  ///< the written inputs after the fields
  Rows face_rows_;  ///< all inputs
  std::vector<const double*> site_inputs_;
  std::vector<const double*> face_inputs_;
  std::vector<const double*> terms_;
};

}  // namespace shiftback
