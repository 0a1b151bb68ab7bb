#pragma once

#include <shiftback/parallel/partition.hpp>

namespace shiftback {

/// Starts MPI, and returns all its processes; MPI ends with the result. Whatever was split over it
/// must be gone by then. `give_up` hears the message of a rank that failed alone, and returns the
/// exit status with which all are then ended.
std::unique_ptr<Cluster> start_mpi(std::function<int(const std::string& message)> give_up);

}  // namespace shiftback
