#include <shiftback/problem/memory.hpp>

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace shiftback {
namespace {

/// The least of the machine's memory, and the limits of the process and of its container.
double bytes_to_be_had() {
  // The system and the rest of the program need some too.
  constexpr double usable_share = 0.9;
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  for (const char* file :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
  }
  return usable_share * bytes;
}

}  // namespace

void require_memory(const WaveProblem& problem) {
  const Layout& layout = problem.layout();
  // As measured: the vectors, the band, and the derivatives along the trajectory.
  const bool keeps_derivatives =
      problem.solver.jacobian == JacobianMethod::exact && problem.stepper->is_linearization_exact();
  const double per_unknown = 370 + 100.0 * layout.field_count() + (keeps_derivatives ? 130 : 0);
  const double needed = layout.ranks().max(per_unknown * layout.size());
  constexpr double never_too_much = 1e8;
  if (needed < never_too_much) return;
  const double available = layout.ranks().min(bytes_to_be_had());
  if (needed <= available) return;
  throw SettingError(
      "lattice.length",
      fmt::format("a solve on {} sites needs about {:.3g} GB of memory, and there are {:.3g}; use "
                  "fewer sites, or share them among machines with mpirun",
                  layout.grid.sites, needed / 1e9, available / 1e9));
}

}  // namespace shiftback
