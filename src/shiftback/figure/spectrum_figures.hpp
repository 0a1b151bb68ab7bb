#pragma once

#include <shiftback/figure/gnuplot.hpp>
#include <shiftback/store/stored_run.hpp>

namespace shiftback {

/// The eigenvalues by kind in the complex plane, over the essential and the absolute spectrum.
Figure spectrum_figure(const StoredRun& run, const Path& directory);

/// Those of a modulated wave, with the unit circle.
Figure multiplier_figure(const StoredRun& run, const Path& directory);

/// The leading eigenfunctions, in the weight.
Figure eigenfunction_figure(const StoredRun& run, const Path& directory);

/// The growth of a train's sidebands against their wave number.
Figure bloch_figure(const StoredRun& run, const Path& directory);

}  // namespace shiftback
