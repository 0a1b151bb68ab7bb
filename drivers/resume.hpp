#pragma once

#include "command_line.hpp"

#include <shiftback/store/report.hpp>

namespace shiftback {

/// The options that define a branch, as run.json keeps them for --resume.
Json branch_definition(const CommandLine& line);

/// Completes a command line with those that the run in its operand was started with.
void inherit_branch_definition(CommandLine& line);

}  // namespace shiftback
