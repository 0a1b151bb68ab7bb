#pragma once

#include "command_line.hpp"

#include <shiftback/case/case.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// Explains START in the help of a command.
extern const char* const start_help;

/// By name.
std::map<std::string, Path> shipped_cases();

/// Throws InputError if there is none of that name.
Path shipped_case(const std::string& name);

/// The case that a command starts from.
struct Start {
  Case given;

  /// The counts that an earlier run chose by itself. They hold unless a new range needs more, so
  /// that a stored point stays a solution.
  CoarseSettings least_counts;

  /// The stored point, if START is one.
  struct Origin {
    StoredRun run;
    Index row;
  };
  std::optional<Origin> origin;
};

/// Resolves the operand START, and carries out each --set. With --resume, it is a run directory.
Start read_start(const CommandLine& line);

}  // namespace shiftback
