#pragma once

// The path under which programs include WaveProblem.
#include <shiftback/problem/problem.hpp>
