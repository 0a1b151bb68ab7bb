#pragma once

#include <shiftback/lattice/term_rows.hpp>
#include <shiftback/model/model.hpp>

namespace shiftback {

/// The reactions, the fluxes of fields with populations, and the sources of those, in the order of
/// Model.
TermRows::Formulas site_formulas(const Model& model);

/// Per field, any flux that is taken at the faces between the sites. There a field is the mean of
/// its two neighbours, and its slope is their difference.
TermRows::Formulas face_formulas(const Model& model);

/// An input of those, as a sum over the two sites on either side of the face.
struct FaceInput {
  Index field;
  std::array<double, 4> weights;
};
FaceInput face_input(Inputs inputs, Index input, double dx);

/// Over how many sites one step of the lattice reaches.
Index reach_of_step(const Model& model);

}  // namespace shiftback
