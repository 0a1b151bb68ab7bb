#pragma once

// LAPACKE with C++ complex numbers. Its own default is C's, which defines a macro named I.
#include <complex>
#define lapack_complex_float std::complex<float>    // NOLINT(readability-identifier-naming)
#define lapack_complex_double std::complex<double>  // NOLINT(readability-identifier-naming)
#include <lapacke.h>
