#pragma once

#include <shiftback/equations/phase_condition.hpp>
#include <shiftback/result/wave.hpp>

namespace shiftback {

/// A ring if the problem has one, and else open, with nothing held.
Domain free_ends(const WaveProblem& problem);

/// How far a state lies to the right of where it meets a phase condition.
double displacement(const WaveProblem& problem, const PhaseCondition& phase, ConstSpan state);

/// The same in sites, on any layout, sought from `start` and at most `reach` sites from there. The
/// state's front has this width.
double displacement_near(const Layout& layout, const Domain& domain, const PhaseCondition& phase,
                         ConstSpan state, double width, double start, double reach);

/// The speed of a wave through the medium in its front or, if that is less, about what diffusion
/// gives such a front.
double pace_of(const WaveProblem& problem, const Wave& wave);

/// The speed that the settings give or guess, or else the translation that best explains what one
/// coarse step does to the state.
double estimated_speed(const WaveProblem& problem, ConstSpan state);

}  // namespace shiftback
