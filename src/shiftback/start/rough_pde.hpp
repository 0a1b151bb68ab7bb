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
  /// A negative dx gives the mirror image of the model. It must outlive this.
  RoughPde(const Model& model, const Parameters& parameters, double dx, Vector ahead);

  Index field_count() const { return count_; }

  /// The rate of change in a frame that moves at this speed.
  Vector rate(ConstSpan state, double speed);

  /// Its derivative by the state.
  BandMatrix jacobian(ConstSpan state, double speed);

  /// Its derivative by the speed.
  Vector slope(ConstSpan state, double speed) const;

 private:
  /// Of a reaction, and then a flux, by a field or its slope.
  struct Partial {
    Index term;
    Index input;
  };

  static std::vector<Expression> terms_of(const Model& model, double dx);
  std::vector<Expression> partials_of(const std::vector<Expression>& terms);

  /// The value of a field at a site that may lie beyond an end.
  double at(ConstSpan state, Index f, Index site) const;

  /// The outputs of a program, each from the site before the first to that after the last.
  std::vector<Vector> run(Program& program, std::size_t outputs, ConstSpan state) const;

  /// Diffusion, and the motion of the frame.
  void add_transport(BandMatrix& matrix, double speed) const;

  /// To a row, for a field at so many sites from that row's own.
  void add_entry(BandMatrix& matrix, Index row, Index offset, Index f, double value) const;

  Index count_;
  double dx_;
  Vector ahead_;
  Vector diffusions_;
  std::vector<Partial> partials_;
  std::vector<Expression> terms_;
  Program values_;
  Program derivatives_;
};

}  // namespace shiftback
