#pragma once

namespace shiftback {

class CommandLine;

/// Each command declares its options, parses, and runs. It fails by throwing.
void solve_command(CommandLine& line);
void continue_command(CommandLine& line);
void explore_command(CommandLine& line);
void stability_command(CommandLine& line);
void simulate_command(CommandLine& line);
void diagnose_command(CommandLine& line);
void plot_command(CommandLine& line);
void export_command(CommandLine& line);
void init_command(CommandLine& line);
void check_command(CommandLine& line);
void cases_command(CommandLine& line);

/// The options that say how far a branch goes, and in which steps.
void add_branch_options(CommandLine& line);

}  // namespace shiftback
