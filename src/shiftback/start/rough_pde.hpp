#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/model/model.hpp>
#include <shiftback/model/program.hpp>

namespace shiftback {

/// The PDE of a model by plain differences, with all fields of a site side by side. Beyond the left
/// end its first site is repeated, and beyond the right lies a given state. With one site, it is
/// the kinetics of a uniform state.
class RoughPde {
 public:
  /// A negative dx gives the mirror image of the model, which must not depend on x.
  RoughPde(const Model& model, const Parameters& parameters, double dx, Vector ahead);

  Index field_count() const { return count_; }

  /// The rate of change in a frame that moves at this speed.
  Vector rate(ConstSpan state, double speed);

  /// Its derivative by the state.
  BandMatrix jacobian(ConstSpan state, double speed);

  /// Its derivative by the speed.
  Vector slope(ConstSpan state, double speed) const;

 private:
  /// A term per field, and their derivatives by the fields and their slopes.
  struct Formulas {
    struct Partial {
      Index term;
      Index input;
    };

    Formulas(const std::vector<Expression>& terms, ConstSpan parameters);
    std::vector<Expression> list_partials(const std::vector<Expression>& terms);

    std::vector<Partial> partials;
    Program values;
    Program derivatives;
  };

  enum class Place { sites, faces };

  /// The value of a field at a site that may lie beyond an end.
  double at(ConstSpan state, Index f, Index site) const;

  /// The outputs of a program at each site, or at the face on its left, and one more.
  std::vector<Vector> run(Program& program, std::size_t outputs, ConstSpan state,
                          Place place) const;

  /// The fluxes, and the motion of the frame.
  void add_transport(BandMatrix& matrix, ConstSpan state, double speed);

  /// To a row, for a field at so many sites from that row's own.
  void add_entry(BandMatrix& matrix, Index row, Index offset, Index f, double value) const;

  Index count_;
  double dx_;
  Vector ahead_;
  Formulas reactions_;
  Formulas fluxes_;
};

}  // namespace shiftback
