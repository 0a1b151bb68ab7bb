#include <shiftback/wave/problem.hpp>

#include <shiftback/wave/approximate_pde.hpp>

namespace shiftback {

WaveProblem::WaveProblem(std::shared_ptr<CoarseStepper> stepper, WaveSettings wave,
                         SolverSettings solver)
    : stepper(std::move(stepper)),
      parameters(this->stepper->initial_parameters()),
      wave(wave),
      solver(solver),
      probe_cache_(std::make_shared<ProbeCache>()) {}

}  // namespace shiftback
