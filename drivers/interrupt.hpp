#pragma once

#include <shiftback/parallel/ranks.hpp>

#include <stdexcept>

namespace shiftback {

struct Interrupted : std::exception {
  const char* what() const noexcept override { return "interrupted"; }
};

/// From now on Ctrl-C only makes `throw_if_interrupted` throw. A second one ends the process.
/// So does this one, if it is not heard within a second.
void catch_interrupts(bool prints_json);

/// On all ranks, if any was.
void throw_if_interrupted(const Ranks& ranks);

}  // namespace shiftback
