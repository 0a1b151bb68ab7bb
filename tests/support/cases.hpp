#pragma once

#include "support/random.hpp"

#include <shiftback/case/case.hpp>
#include <shiftback/lattice/lattice_stepper.hpp>

namespace shiftback {

using Texts = std::vector<std::string>;

std::string shipped_text(const std::string& name);

/// As if from the file test.toml, with these --set assignments.
Case case_from(const std::string& text, const Texts& assignments = {});

/// One to three fields that drift, react and depend on slopes; their diffusion may vary, and any
/// but the first may have none. The state ahead is zero, and stable.
Case random_case(Random& random, bool has_population_reactions = false);

/// With 15 steps and 10 constrained runs, unless the case says otherwise.
std::shared_ptr<LatticeStepper> stepper_of(const Case& given);

/// The message of the `Error` that a call throws; empty if it throws none.
template <class Error, class Call>
std::string message_of(Call call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

}  // namespace shiftback
