#include <shiftback/mesh/move.hpp>

#include <shiftback/problem/scales.hpp>
#include <shiftback/profile/resample.hpp>
#include <shiftback/result/measures.hpp>

#include <cmath>

namespace shiftback {

Vector moved_state(const WaveProblem& from, const WaveProblem& to, ConstSpan state, double offset,
                   const PartialState& ahead) {
  const Layout& whole = from.stepper->layout();
  const Vector values = from.layout().space().whole_of(state);
  const Grid& grid = to.layout().grid;
  // A domain without a far field is stretched, if its length is another.
  const Grid old = from.wave.has_far_field()
                       ? whole.grid
                       : Grid{whole.grid.sites, grid.length() / whole.grid.sites};
  Vector result;
  for (Index f = 0; f < whole.field_count(); ++f) {
    const ConstSpan field = whole.field(values, f);
    std::ranges::copy(
        from.wave.is_periodic
            ? periodic_profile(field, grid.sites)
            : shifted_profile(field, old, grid, offset, ahead.empty() ? std::nullopt : ahead[f]),
        std::back_inserter(result));
  }
  return to.layout().space().part_of(result);
}

Wave moved_wave(const WaveProblem& from, const WaveProblem& to, const Wave& wave, double offset) {
  Wave moved = wave;
  moved.state = moved_state(from, to, wave.state, offset,
                            from.stepper->given_state(wave.parameters, Side::right));
  moved.mesh = to.mesh();
  moved.checks.clear();
  if (moved.modulation) moved.modulation->oscillation.reset();
  if (!moved.neutral_modes) return moved;
  const auto site_of = [&](Index site) {
    const Grid& grid = to.layout().grid;
    const double dx = from.wave.has_far_field() ? from.layout().grid.dx
                                                : grid.length() / from.layout().grid.sites;
    return std::clamp<Index>(std::lround((site * dx + offset) / grid.dx), 0, grid.sites);
  };
  for (NeutralMode& mode : *moved.neutral_modes)
    mode.sites = {site_of(mode.sites.first), site_of(mode.sites.end()) - site_of(mode.sites.first)};
  return moved;
}

Wave aligned_with(const WaveProblem& problem, const Wave& beside, const Wave& wave) {
  if (!wave.mesh || *wave.mesh == problem.mesh()) return wave;
  const WaveProblem own = problem.for_wave(wave);
  const Index field = front_of(problem, beside.state).field;
  const auto place = [&](const Layout& layout, ConstSpan state) {
    return layout.grid.x(measure(layout, state)[field].steepest_site);
  };
  return moved_wave(own, problem, wave,
                    problem.wave.has_far_field()
                        ? place(problem.layout(), beside.state) - place(own.layout(), wave.state)
                        : 0);
}

}  // namespace shiftback
