#include <shiftback/sampling/mean_of_simulation.hpp>

#include <shiftback/map/shift.hpp>
#include <shiftback/problem/scales.hpp>

#include <utility>

namespace shiftback {
namespace {

/// Independent runs, each in a window of its own.
class Ensemble {
 public:
  Ensemble(const WaveProblem& problem, const Wave& start, Sampler& sampler)
      : problem_(problem),
        layout_(problem.layout()),
        sampler_(sampler),
        parameters_(start.parameters),
        domain_(domain_of_simulation(problem, start.parameters)),
        scales_(field_scales(problem, start.state)),
        reference_(start.state),
        states_(sampler.width(), start.state),
        offsets_(states_.size()) {}

  /// Positions are measured against it from now on.
  void set_reference(ConstSpan state) {
    reference_.assign(state.begin(), state.end());
    for (std::size_t k = 0; k < states_.size(); ++k) offsets_[k] = offset_of(states_[k]);
  }

  /// Takes a step, and returns the sample.
  Vector step() {
    states_ = sampler_.images(parameters_, {0, domain_}, states_);
    Vector sample(layout_.size() + 2);
    const double share = 1.0 / states_.size();
    for (std::size_t k = 0; k < states_.size(); ++k) {
      const double offset = offset_of(states_[k]);
      add_scaled(sample, share,
                 moved_back(states_[k], shift_stencil(ShiftMethod::high_order, offset)));
      sample[layout_.size()] +=
          share * (offset - offsets_[k]) * layout_.grid.dx / problem_.stepper->duration();
      const Index sites = std::lround(offset);
      states_[k] = moved_back(states_[k], {sites, {1}});
      offsets_[k] = offset - sites;
    }
    return sample;
  }

 private:
  Vector moved_back(ConstSpan state, const Stencil& shift) const {
    Vector moved(state.size());
    shift.apply(layout_, domain_, layout_.window(), state, moved);
    return moved;
  }

  double misfit(ConstSpan state, Index sites) const {
    Vector gap = difference(moved_back(state, {sites, {1}}), reference_);
    scale_fields(layout_, gap, reciprocals(scales_));
    return dot(gap, gap);
  }

  /// In sites, to the right of the reference. The search looks some way past each least misfit,
  /// since noise makes false ones.
  double offset_of(ConstSpan state) const {
    if (!domain_.is_open()) return 0;
    const Index farthest = layout_.grid.sites / 4;
    const auto patience =
        std::clamp<Index>(std::lround(problem_.scales().width / layout_.grid.dx / 4), 2, 16);
    Index best = 0;
    double least = misfit(state, 0);
    for (const Index way : {1, -1}) {
      for (Index sites = way; way * sites <= farthest && way * (sites - best) <= patience;
           sites += way) {
        if (const double value = misfit(state, sites); value < least)
          std::tie(best, least) = std::pair{sites, value};
      }
    }
    if (std::abs(best) == farthest) throw lost();
    const double left = misfit(state, best - 1);
    const double right = misfit(state, best + 1);
    const double bend = left - 2 * least + right;
    return best + (bend > 0 ? (left - right) / (2 * bend) : 0);
  }

  static ComputationError lost() {
    return ComputationError{"the wave is lost in the noise, dies out, or outruns its window"};
  }

  const WaveProblem& problem_;
  const Layout& layout_;
  Sampler& sampler_;
  Parameters parameters_;
  Domain domain_;
  Vector scales_;
  Vector reference_;
  std::vector<Vector> states_;
  Vector offsets_;  ///< of each, in sites
};

void require_wave(const WaveProblem& problem, ConstSpan state, ConstSpan start) {
  constexpr double least_share = 0.1;
  if (problem.wave.has_far_field() &&
      relative_size(extents(problem, state), field_scales(problem, start)) < least_share)
    throw ComputationError("the wave dies out in a simulation");
}

}  // namespace

Domain domain_of_simulation(const WaveProblem& problem, const Parameters& parameters) {
  if (!problem.wave.has_far_field()) return Domain::between_walls(problem.layout());
  std::vector<Ends> ends(problem.layout().fields.size());
  for (const Side side : both_sides) {
    const PartialState given = problem.stepper->given_state(parameters, side);
    for (std::size_t f = 0; f < ends.size(); ++f) {
      if (given[f]) ends[f][side] = Ghost::fixed(*given[f]);
    }
  }
  return Domain::open(std::move(ends));
}

MeanWave mean_of_simulation(const WaveProblem& problem, const Wave& start, Budget budget,
                            Observer& observer) {
  Sampler sampler(problem, budget, observer);
  Ensemble ensemble(problem, start, sampler);
  // The reference is the mean since the last one, over ever longer times as the shape settles.
  const Index size = problem.layout().size();
  Vector recent(size);
  long count = 0;
  for (long steps = 1; !sampler.is_done(); ++steps) {
    const Vector sample = ensemble.step();
    sampler.add(sample);
    add_scaled(recent, 1, ConstSpan(sample).first(size));
    if (++count < 4 + steps / 8) continue;
    scale(recent, 1.0 / std::exchange(count, 0));
    require_wave(problem, recent, start.state);
    ensemble.set_reference(std::exchange(recent, Vector(size)));
  }
  return sampler.result({.parameters = start.parameters});
}

}  // namespace shiftback
