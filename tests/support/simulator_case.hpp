#pragma once

#include <fmt/format.h>

#include <string>

namespace shiftback {

/// A front of one field, from a kind of simulators.py.
struct SimulatorCase {
  std::string kind;
  std::string parameters = "r = 1";
  double duration = 0.1;
  double length = 60;
  double dx = 0.2;
  std::string field = "guess = '1/(1 + exp(x - length/2))'";

  std::string text() const {
    return fmt::format(
        "[parameters]\n{}\n[stepper]\ncommand = ['/usr/bin/python3', "
        "'{}/tests/support/simulators.py', '{}']\n"
        "duration = {}\n[lattice]\nlength = {}\ndx = {}\n[[field]]\nname = 'u'\nahead = 0\n{}\n",
        parameters, SHIFTBACK_SOURCE_DIR, kind, duration, length, dx, field);
  }
};

}  // namespace shiftback
