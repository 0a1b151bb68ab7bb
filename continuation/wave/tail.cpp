#include <shiftback/wave/tail.hpp>

#include <shiftback/result/measures.hpp>

namespace shiftback {

Tail::Tail(const WaveProblem& problem, const Spreading& spreading, ConstSpan state, double ahead) {
  const Grid& grid = problem.layout().grid;
  const ConstSpan profile = problem.layout().field(state, spreading.field);
  const Measures measures = measure(profile, grid.dx);
  const double height =
      (measures.max - ahead > ahead - measures.min ? measures.max : measures.min) - ahead;
  const auto share = [&](Index site) { return (profile[site] - ahead) / height; };

  // The far wall disturbs as many sites as a coarse step diffuses and shifts over.
  const double duration = problem.stepper->duration();
  const double disturbed =
      8 * std::sqrt(spreading.diffusion * duration) + 2 * std::abs(spreading.speed) * duration;
  const Index span = std::clamp<Index>(std::lround(0.1 / (spreading.decay * grid.dx)), 1, 10);
  const Index last = std::max<Index>(grid.sites - 8 - span - std::lround(disturbed / grid.dx), 0);

  constexpr double linear = 1e-5;
  Index site = last;
  while (site > 0 && share(site) < 0.5) --site;
  while (site < last && share(site + 1) > linear) ++site;

  near_ = spreading.field * grid.sites + site;
  far_ = near_ + span;
  distance_ = span * grid.dx;
  unit_ = height * std::max(share(site), linear) * spreading.decay * distance_;
  is_linear_ = share(site) < 0.01;
}

double Tail::slowness(ConstSpan state, double ahead, double decay) const {
  return ((state[far_] - ahead) * std::exp(decay * distance_) - (state[near_] - ahead)) / unit_;
}

Vector Tail::gradient(ConstSpan state, double ahead, double decay) const {
  Vector row(state.size() + 1);
  row[near_] = -1 / unit_;
  row[far_] = std::exp(decay * distance_) / unit_;
  row.back() = (state[far_] - ahead) * distance_ * row[far_];
  return row;
}

}  // namespace shiftback
