#include <shiftback/branch/loop.hpp>

#include <shiftback/kind/modulated_wave.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {
namespace {

/// Two waves are the same if their extremes differ by less than this share of their scales, and
/// their speeds, parameters and norms by less than the next.
constexpr double slack_of_extremes = 2e-3;
constexpr double slack_of_integrals = 1e-4;

/// One wave differs by about as much between two meshes that both suit it.
constexpr double slack_between_meshes = 0.03;

bool are_alike_over_period(const WaveProblem& problem, const Wave& a, const Wave& b,
                           ConstSpan parameters) {
  const double slack = a.mesh == b.mesh ? slack_of_extremes : slack_between_meshes;
  const auto agree = [=](double x, double y, double size) {
    return std::abs(x - y) <= slack * size;
  };
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    if (!agree(a.parameters.values[k], b.parameters.values[k], parameters[k])) return false;
  }
  const auto first =
      measure(layout_of(a, problem.layout()), with_oscillation(problem.for_wave(a), a));
  const auto second = measure(problem.layout(), b);
  for (std::size_t f = 0; f < first.size(); ++f) {
    const double size = problem.scales().fields[f];
    if (!agree(first[f].min, second[f].min, size) || !agree(first[f].max, second[f].max, size))
      return false;
  }
  const double period = b.modulation.value().period;
  return agree(a.modulation.value().period, period, period) &&
         agree(a.speed, b.speed, std::max(std::abs(b.speed), problem.scales().speed()));
}

/// By measures that do not change as a wave moves, since it may drift in the domain round a loop.
/// `parameters` has a scale for each, and the second wave is on the problem's mesh.
bool are_alike(const WaveProblem& problem, const Wave& a, const Wave& b, ConstSpan parameters) {
  const Layout& layout = problem.layout();
  const Vector scales = field_scales(problem, b.state);
  // Round a loop, a modulated wave may come back at another instant.
  if (a.modulation.has_value() != b.modulation.has_value()) return false;
  if (a.modulation) return are_alike_over_period(problem, a, b, parameters);
  const auto first = measure(layout_of(a, layout), a.state);
  const auto second = measure(layout, b.state);
  const double least_slack = a.mesh == b.mesh ? 0 : slack_between_meshes;
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (const auto member : {&Measures::min, &Measures::max, &Measures::behind}) {
      if (std::abs(first[f].*member - second[f].*member) >
          std::max(slack_of_extremes, least_slack) * scales[f])
        return false;
    }
  }
  const auto agree = [&](double x, double y, double size) {
    return std::abs(x - y) <=
           std::max(slack_of_integrals, least_slack) * (std::abs(x) + 1e-3 * size);
  };
  const auto steepness = [&](const Wave& wave) {
    const Layout own = layout_of(wave, layout);
    Vector slope = own.slope_of(wave.state);
    scale_fields(own, slope, reciprocals(scales));
    return own.space().norm(slope) * std::sqrt(own.grid.dx / layout.grid.dx);
  };
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    if (!agree(a.parameters.values[k], b.parameters.values[k], parameters[k])) return false;
  }
  const double width = problem.scales().width;
  return agree(a.speed, b.speed, width * problem.scales().rate) &&
         agree(steepness(a), steepness(b), 1 / width);
}

}  // namespace

void LoopWatch::offer(int label, const Wave& wave, double heading) {
  constexpr double clear_heading = 0.05;
  if (anchor_ || std::abs(heading) <= clear_heading) return;
  anchor_ = {.label = label, .wave = wave};
  heading_ = heading;
}

void LoopWatch::store(Checkpoint& checkpoint) const {
  checkpoint.anchor = anchor_;
  checkpoint.anchor_heading = heading_;
}

void LoopWatch::restore(const Checkpoint& checkpoint) {
  anchor_ = checkpoint.anchor;
  heading_ = checkpoint.anchor_heading;
}

std::optional<Event> LoopWatch::event() const {
  if (!anchor_) return std::nullopt;
  return Event{1, anchor_->wave.value_of(parameter_), PointType::regular};
}

bool LoopWatch::is_anchor(const WaveCurve& curve, const Event& event, const Wave& wave,
                          double heading) const {
  return anchor_ && event.entry == 1 && event.value == anchor_->wave.value_of(parameter_) &&
         heading * heading_ > 0 &&
         are_alike(curve.problem(), anchor_->wave, wave, curve.parameter_ranges());
}

bool LoopWatch::is_origin(const WaveCurve& curve, const BranchPoint& point) const {
  return origin_ && point.type == PointType::branch &&
         are_alike(curve.problem(), *origin_, point.wave, curve.parameter_ranges());
}

}  // namespace shiftback
