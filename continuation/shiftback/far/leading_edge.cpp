#include <shiftback/far/leading_edge.hpp>

#include <shiftback/result/measures.hpp>

namespace shiftback {

LeadingEdge::LeadingEdge(const WaveProblem& problem, const Spreading& spreading, ConstSpan state,
                         double ahead)
    : layout_(problem.layout()), field_(spreading.field) {
  const Grid& grid = layout_.grid;
  const Measures measures = measure(layout_, state, field_, {0, grid.sites});
  const double height =
      (measures.max - ahead > ahead - measures.min ? measures.max : measures.min) - ahead;
  const auto share = [&](Index site) {
    return (state[layout_.position(field_, site)] - ahead) / height;
  };

  // The far wall disturbs as many sites as a coarse step diffuses and shifts over.
  const double duration = problem.stepper->duration();
  const double disturbed =
      8 * std::sqrt(spreading.diffusion * duration) + 2 * std::abs(spreading.speed) * duration;
  const Index span = std::clamp<Index>(std::lround(0.1 / (spreading.decay * grid.dx)), 1, 10);
  const Index last = std::max<Index>(grid.sites - 8 - span - std::lround(disturbed / grid.dx), 0);

  // From the foremost site at half height, up to the last before the edge is that small.
  constexpr double linear = 1e-5;
  const Index front = layout_.last_site_where(last, [&](Index site) { return share(site) >= 0.5; });
  const Index end = std::min(layout_.own().end(), last + 1);
  Index site = std::max(front + 1, layout_.own().first);
  while (site < end && share(site) > linear) ++site;
  near_ = static_cast<Index>(layout_.ranks().min(site < end ? site - 1 : last));

  far_ = near_ + span;
  distance_ = span * grid.dx;
  const double left = (value_at(state, near_) - ahead) / height;
  unit_ = height * std::max(left, linear) * spreading.decay * distance_;
  is_linear_ = left < 0.01;
}

double LeadingEdge::slowness(ConstSpan state, double ahead, double decay) const {
  const double near = value_at(state, near_) - ahead;
  return ((value_at(state, far_) - ahead) * std::exp(decay * distance_) - near) / unit_;
}

Vector LeadingEdge::gradient(ConstSpan state, double ahead, double decay) const {
  Vector row(state.size() + 1);
  const double by_far = std::exp(decay * distance_) / unit_;
  for (const auto& [site, slope] : {std::pair{near_, -1 / unit_}, std::pair{far_, by_far}}) {
    if (layout_.own().contains(site)) row[layout_.position(field_, site)] = slope;
  }
  row.back() = (value_at(state, far_) - ahead) * distance_ * by_far;
  return row;
}

}  // namespace shiftback
