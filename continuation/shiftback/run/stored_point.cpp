#include <shiftback/run/stored_point.hpp>

namespace shiftback {

BranchPoint whole_point(const WaveProblem& problem, const StoredRun& run, Index row) {
  const Layout& layout = problem.stepper->layout();
  if (!problem.adaptation.is_on()) return run.point_at(row, layout, problem.parameters);
  const Mesh mesh = run.mesh_at(row, problem.mesh().dt);
  BranchPoint point = run.point_at(row, layout.on(mesh.grid), problem.parameters);
  point.wave.mesh = mesh;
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
