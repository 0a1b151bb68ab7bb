#include <shiftback/far/leading_edge.hpp>

#include <shiftback/coarse/site_order.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {

LeadingEdge::LeadingEdge(const WaveProblem& problem, const Spreading& spreading, ConstSpan state,
                         double ahead)
    : layout_(problem.layout()), field_(spreading.field) {
  const Grid& grid = layout_.grid;
  const Measures measures = measure(layout_, state, field_, {0, grid.sites});
  const double height =
      (measures.max - ahead > ahead - measures.min ? measures.max : measures.min) - ahead;
  const SiteOrder order(layout_, spreading.side);
  const auto share = [&](Index count) {
    return (state[layout_.position(field_, order.site(count))] - ahead) / height;
  };

  // The end disturbs as many sites as a coarse step diffuses over, and the edge moves through the
  // medium.
  const double spread = spreading.diffusion * problem.stepper->duration();
  const double disturbed = 8 * std::sqrt(spread) + 4 * spreading.decay * spread;
  const Index span = std::clamp<Index>(std::lround(0.1 / (spreading.decay * grid.dx)), 1, 10);
  const Index last = std::max<Index>(grid.sites - 8 - span - std::lround(disturbed / grid.dx), 0);

  // From the foremost site at half height, up to the last before the edge is that small.
  const double linear = linear_share(problem);
  const Index front = order.last_where(last, [&](Index count) { return share(count) >= 0.5; });
  const Index near =
      order.first_where(front + 1, last, [&](Index count) { return share(count) <= linear; }) - 1;
  near_ = order.site(near);
  far_ = order.site(near + span);
  distance_ = span * grid.dx;
  const double left = (value_at(state, near_) - ahead) / height;
  unit_ = height * std::max(left, linear) * spreading.decay * distance_;
  is_linear_ = left < 0.01;
}

double LeadingEdge::linear_share(const WaveProblem& problem) {
  // Further out, the edge is lost in what the solver leaves.
  return std::clamp(problem.adaptation.accuracy.value_or(1) / 20, 5e-7, 1e-5);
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
