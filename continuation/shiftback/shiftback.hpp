#pragma once

// All of the library; docs/library.md explains it.

#include <shiftback/branch/follow.hpp>
#include <shiftback/coarse/function_stepper.hpp>
#include <shiftback/lattice/approximation.hpp>
#include <shiftback/run/recording.hpp>
#include <shiftback/stability/analyse.hpp>
#include <shiftback/wave/problem.hpp>
#include <shiftback/wave/simulate.hpp>
#include <shiftback/wave/solve.hpp>
