#pragma once

#include <shiftback/parallel/partition.hpp>

#include <optional>

namespace shiftback {

/// The rank that a launcher such as mpirun has given this process, if it started several. Asking
/// does not start MPI.
std::optional<int> launched_rank();

/// Whether this rank of the launcher's job has started MPI before, in an earlier command of a
/// script. It cannot do so again.
bool has_joined_before();

/// Starts MPI, and silences all ranks but the first. One that fails alone still gives its message,
/// and ends the run with `status`. Throws InputError if MPI does not see the launcher's processes.
std::unique_ptr<Cluster> join_ranks(int status);

/// Throws InputError unless all ranks will compute the same.
void require_alike(const Ranks& ranks, const std::vector<std::string>& arguments);

}  // namespace shiftback
