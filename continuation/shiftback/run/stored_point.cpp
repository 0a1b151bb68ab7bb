#include <shiftback/run/stored_point.hpp>

namespace shiftback {

BranchPoint whole_point(const WaveProblem& problem, const StoredRun& run, Index row) {
  const bool has_own_mesh = problem.adaptation.is_on() || run.varies_length();
  const Mesh mesh = has_own_mesh ? run.mesh_at(row, problem.mesh().dt) : problem.mesh();
  BranchPoint point =
      run.point_at(row, problem.stepper->layout().on(mesh.grid), problem.parameters);
  if (has_own_mesh) point.wave.mesh = mesh;
  if (!point.wave.length && !problem.wave.has_far_field()) point.wave.length = mesh.grid.length();
  return point;
}

void keep_own_part(const WaveProblem& problem, Wave& wave) {
  wave.state = layout_of(wave, problem.layout()).space().part_of(wave.state);
}

BranchPoint stored_point(const WaveProblem& problem, const StoredRun& run, Index row) {
  BranchPoint point = whole_point(problem, run, row);
  keep_own_part(problem, point.wave);
  return point;
}

}  // namespace shiftback
