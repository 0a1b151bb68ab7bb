#pragma once

#include <shiftback/case/case.hpp>

namespace shiftback {

/// Fills in what a case says of its mesh, and what the program may change of that. The fields have
/// their names.
void read_lattice(Case& result);

/// Gives a case the mesh that was chosen for it, also in its document.
void set_mesh(Case& given, const Mesh& mesh);

}  // namespace shiftback
