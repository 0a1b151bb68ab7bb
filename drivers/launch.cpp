#include "launch.hpp"

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/mpi/mpi_cluster.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace shiftback {

namespace {

struct Launch {
  int rank;
  int count;
};

std::optional<Launch> launch() {
  // Open MPI; MPICH and its kin; Slurm with PMIx.
  for (const auto& [rank, count] :
       {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
        std::pair{"PMI_RANK", "PMI_SIZE"}, std::pair{"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}}) {
    const char* const own = std::getenv(rank);
    const char* const all = std::getenv(count);
    if (own == nullptr || all == nullptr) continue;
    return std::atoi(all) > 1 ? std::optional(Launch{std::atoi(own), std::atoi(all)})
                              : std::nullopt;
  }
  return std::nullopt;
}

/// In the folder that a PMIx launcher keeps for its job, and removes with it. Empty for any other.
std::filesystem::path mark_of_joining() {
  const char* const folder = std::getenv("PMIX_SERVER_TMPDIR");
  const char* const job = std::getenv("PMIX_NAMESPACE");
  if (folder == nullptr || job == nullptr) return {};
  return std::filesystem::path(folder) /
         fmt::format("shiftback-{}-{}", job, launched_rank().value_or(0));
}

}  // namespace

std::optional<int> launched_rank() {
  const auto found = launch();
  return found ? std::optional(found->rank) : std::nullopt;
}

bool has_joined_before() {
  std::error_code unknown;
  return exists(mark_of_joining(), unknown);
}

std::unique_ptr<Cluster> join_ranks(int status) {
  const int error_stream = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  auto ranks = start_mpi([=](const std::string& message) {
    dprintf(error_stream, "error: on rank %d alone: %s\n", launched_rank().value_or(0),
            message.c_str());
    return status;
  });
  std::ofstream(mark_of_joining()).close();
  if (const int count = launch().value().count; ranks->count() != count) {
    throw InputError(
        fmt::format("the launcher started {} processes, but MPI sees {}; use the mpirun of the MPI "
                    "that shiftback was built with, or add --serial",
                    count, ranks->count()));
  }
  if (!ranks->is_first()) {
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
    close(nowhere);
  }
  return ranks;
}

void require_alike(const Ranks& ranks, const std::vector<std::string>& arguments) {
  if (!ranks.have_same(fmt::format("{}", fmt::join(arguments, "\n")))) {
    throw InputError(
        "the ranks were given different arguments; if each has a job of its own, add --serial");
  }
  if (!ranks.have_same(kernels::instruction_set())) {
    throw InputError(
        "the ranks run on processors with different instruction sets, which round differently; "
        "choose nodes of one kind");
  }
}

}  // namespace shiftback
