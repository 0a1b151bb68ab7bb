#include "commands.hpp"
#include "interrupt.hpp"
#include "launch.hpp"
#include "run.hpp"

#include <fmt/format.h>
#include <malloc.h>

#include <array>
#include <csignal>

namespace shiftback {
namespace {

struct Command {
  const char* name;
  void (*run)(CommandLine&);
  const char* summary;
  bool splits_lattice = false;
};

constexpr std::array commands{
    Command{"solve", solve_command, "find a travelling wave", true},
    Command{"continue", continue_command, "follow it as its speed or a parameter varies", true},
    Command{"explore", explore_command, "follow a branch, and all that bifurcate from it"},
    Command{"stability", stability_command, "find its eigenvalues, and say whether it is stable",
            true},
    Command{"simulate", simulate_command, "run the lattice directly, and measure the speed", true},
    Command{"diagnose", diagnose_command, "study the lifting, the preconditioner and the solver"},
    Command{"plot", plot_command, "draw the figures of stored runs"},
    Command{"export", export_command, "write a branch in AUTO's format"},
    Command{"init", init_command, "write a commented case to start from"},
    Command{"check", check_command, "validate a case, and print what it implies"},
    Command{"cases", cases_command, "list the shipped cases"},
};

enum ExitStatus { done = 0, bad_input = 2, failed = 3, interrupted = 130 };

void print_overview() {
  fmt::print(
      "shiftback finds and follows travelling waves of lattice Boltzmann models.\n\n"
      "Usage: shiftback COMMAND [options]\n\n");
  for (const Command& command : commands) fmt::print("  {:11}{}\n", command.name, command.summary);
  fmt::print(
      "\nTry:   shiftback continue streamer --vary speed --to 3\n"
      "More:  shiftback COMMAND --help, shiftback --version\n\n"
      "Exit status: 0 done, 2 bad input, 3 the computation failed, 130 interrupted.\n");
}

void dispatch(const std::vector<std::string>& arguments, const Cluster* cluster) {
  if (cluster != nullptr) require_alike(*cluster, arguments);
  if (arguments.empty()) throw InputError("a command is missing (see shiftback --help)");
  const std::string& name = arguments.front();
  if (name == "--help" || name == "-h" || name == "help") return print_overview();
  if (name == "--version") return fmt::print("shiftback {}\n", SHIFTBACK_VERSION);
  std::vector<std::string> known;
  for (const Command& command : commands) {
    known.emplace_back(command.name);
    if (name != command.name) continue;
    CommandLine line(name, {arguments.begin() + 1, arguments.end()}, cluster);
    return command.run(line);
  }
  throw InputError(fmt::format(R"(unknown command "{}"; {})", name, suggest(name, known)));
}

/// Gives the message of a failure, and also a JSON object with it if one is still owed.
ExitStatus explain(const std::exception_ptr& failure, bool owes_json, const Ranks& ranks) {
  const auto tell = [&](const char* message, ExitStatus status) {
    ranks.meet_after_failure(message);
    std::fprintf(stderr, "%s%s\n", status == interrupted ? "" : "error: ", message);
    const Json report{{"format_version", format_version}, {"converged", false}, {"error", message}};
    if (owes_json) std::fputs(format_report(report).c_str(), stdout);
    return status;
  };
  try {
    std::rethrow_exception(failure);
  } catch (const HelpShown&) {
    return done;
  } catch (const ReportedFailure& reported) {
    return explain(reported.cause, false, ranks);
  } catch (const Interrupted& error) {
    return tell(error.what(), interrupted);
  } catch (const InputError& error) {
    return tell(error.what(), bad_input);
  } catch (const std::filesystem::filesystem_error& error) {
    return tell((error.path1().string() + ": " + error.code().message()).c_str(), bad_input);
  } catch (const Json::exception& error) {
    return tell(fmt::format("a stored run.json is damaged: {}", error.what()).c_str(), bad_input);
  } catch (const std::bad_alloc&) {
    return tell("out of memory; use fewer sites, or fewer steps per coarse step", failed);
  } catch (const std::exception& error) {
    return tell(error.what(), failed);
  }
}

ExitStatus carry_out(const std::vector<std::string>& arguments, const Cluster* cluster) {
  try {
    dispatch(arguments, cluster);
    return done;
  } catch (...) {
    return explain(std::current_exception(), std::ranges::count(arguments, "--json") > 0,
                   cluster != nullptr ? *cluster : single_rank());
  }
}

/// Under mpirun, a command that cannot split its lattice is left to the first rank.
ExitStatus carry_out_as_launched(const std::vector<std::string>& arguments) {
  const auto rank = launched_rank();
  if (!rank || std::ranges::count(arguments, "--serial") > 0) return carry_out(arguments, nullptr);
  const bool is_shared =
      !arguments.empty() && std::ranges::any_of(commands, [&](const Command& command) {
        return command.splits_lattice && arguments.front() == command.name;
      });
  if (!is_shared || has_joined_before()) {
    if (rank == 0) return carry_out(arguments, nullptr);
    std::fprintf(
        stderr,
        "warning: rank %d does nothing, since %s; if each has a job of its own, add --serial\n",
        *rank,
        is_shared
            ? "MPI can start only once per mpirun, so that only a script's first command is shared"
            : "ranks cannot share this command");
    return done;
  }
  std::unique_ptr<Cluster> cluster;
  try {
    cluster = join_ranks(failed);
  } catch (const InputError&) {
    return explain(std::current_exception(), std::ranges::count(arguments, "--json") > 0,
                   single_rank());
  }
  const ExitStatus status = carry_out(arguments, cluster.get());
  std::fflush(stdout);
  return cluster->is_first() ? status : done;
}

}  // namespace
}  // namespace shiftback

// NOLINTNEXTLINE(bugprone-exception-escape): explain() has a handler for every type that is thrown
int main(int count, char** values) {
  const std::vector<std::string> arguments(values + 1, values + count);
  // Neither a reader such as `head` that has seen enough, nor a stepper that dies, may end the run.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is an error like a full disk
  // Each Newton step frees large arrays and asks for the same again. Fresh pages from the system
  // would cost more than the work on them.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  return shiftback::carry_out_as_launched(arguments);
}
