#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/stability.hpp>

namespace shiftback {

/// A row per eigenvalue, numbered from 1.
std::string format_eigenvalues(const Stability& stability);

/// A row per point of the essential and the absolute spectra, both halves of the plane.
std::string format_far_spectra(const FarSpectra& far);

/// A row per rate of a train, for wave numbers of both signs.
std::string format_sidebands(const Sidebands& sidebands);

/// The columns x, and FIELD_re and FIELD_im for each field.
std::pair<Layout, Vector> eigenfunction_profile(const Layout& layout, const Eigenvalue& value);

}  // namespace shiftback
