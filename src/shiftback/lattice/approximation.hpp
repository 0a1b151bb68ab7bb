#pragma once

#include <shiftback/coarse/description.hpp>

namespace shiftback {

/// The formulas of u_t + (drift u)_x = diffusion u_xx + reaction, as a case file has them. One that
/// is empty is left out.
struct FieldFormulas {
  std::string diffusion;
  std::string drift;
  std::string reaction;
};

/// For `Description::approximation`, from the formulas of each of its fields. Throws InputError.
Approximation approximate_pde(const Description& description,
                              const std::vector<FieldFormulas>& formulas);

struct Model;

/// From the equations of a model.
Approximation approximate_pde(const Model& model);

}  // namespace shiftback
