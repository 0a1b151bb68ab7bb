#include <shiftback/map/oscillation.hpp>

#include <shiftback/map/frame_stepper.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/result/measures.hpp>

namespace shiftback {
namespace {

constexpr Index frame_count = 60;

/// Times the eleventh difference, about what an interpolation of one order less misses by.
constexpr double share_of_difference = 1.2e-4;
constexpr std::array<double, TimeStencil::size> highest_difference{-1,   11,  -55,  165, -330, 462,
                                                                   -462, 330, -165, 55,  -11,  1};

Vector scales_over(const WaveProblem& problem, const Oscillation& oscillation) {
  Vector scales = field_scales(problem, oscillation.frames.front(), 1);
  for (std::size_t f = 0; f < scales.size(); ++f)
    scales[f] = std::max(scales[f], oscillation.fields[f].range());
  return scales;
}

/// `weight` is the share of the period that this instant stands for.
void include(Oscillation& found, const std::vector<Measures>& now, double weight) {
  if (found.low.empty()) {
    found.low = found.high = now;
    found.fields.resize(now.size());
  }
  for (std::size_t f = 0; f < now.size(); ++f) {
    for (const auto member :
         {&Measures::behind, &Measures::ahead, &Measures::min, &Measures::max, &Measures::slope}) {
      found.low[f].*member = std::min(found.low[f].*member, now[f].*member);
      found.high[f].*member = std::max(found.high[f].*member, now[f].*member);
    }
    Measures& whole = found.fields[f];
    whole = {whole.behind + weight * now[f].behind,
             whole.ahead + weight * now[f].ahead,
             found.low[f].min,
             found.high[f].max,
             found.high[f].slope,
             found.low[f].steepest_site};
  }
}

std::size_t steepest_of(const Layout& layout, const std::vector<Vector>& frames,
                        const Vector& scales) {
  const auto width = [&](const Vector& frame) { return front_of(layout, frame, scales).width; };
  return std::ranges::min_element(frames, {}, width) - frames.begin();
}

}  // namespace

std::shared_ptr<const Oscillation> oscillation_of(const WaveProblem& problem, const Wave& wave,
                                                  const Frame& frame) {
  const Layout& layout = problem.layout();
  const double steps = frame.period.value() / problem.stepper->duration();
  std::vector<TimeStencil> instants;
  for (Index k = 0; k <= frame_count; ++k) instants.emplace_back(k * steps / frame_count);
  const TimeStencil end = instants.back();

  Oscillation found{.frames = std::vector(frame_count, Vector(layout.size()))};
  const Vector own_scales = field_scales(problem, wave.state, 1);
  FrameStepper stepper(problem, wave.parameters, frame);
  Vector state = wave.state;
  Vector change;
  Vector roughness(layout.size());
  double least_change = HUGE_VAL;
  double largest_change = 0;
  for (Index step = 0, next = 0; step <= end.last(); ++step) {
    if (instants[next].last() < step)
      next = std::ranges::lower_bound(instants, step, {}, &TimeStencil::last) - instants.begin();
    for (Index k = next; k < frame_count && instants[k].contains(step); ++k)
      add_scaled(found.frames[k], instants[k].weights[step - instants[k].first], state);
    if (end.contains(step)) add_scaled(roughness, highest_difference[step - end.first], state);
    if (step < steps) include(found, measure(layout, state), std::min(steps - step, 1.0) / steps);

    change = state;
    stepper.advance(state);
    add_scaled(change, -1, state);
    const double size = relative_size(layout, change, own_scales);
    least_change = std::min(least_change, size);
    largest_change = std::max(largest_change, size);
  }
  const Vector scales = scales_over(problem, found);
  found.steepest_frame = steepest_of(layout, found.frames, scales);
  found.swing = difference_within(problem, found, 2);
  found.slowness = least_change / largest_change;
  found.error_in_time = share_of_difference * relative_size(layout, roughness, scales);
  return std::make_shared<const Oscillation>(std::move(found));
}

double difference_within(const WaveProblem& problem, const Oscillation& oscillation,
                         std::size_t parts) {
  const auto& frames = oscillation.frames;
  const Vector scales = scales_over(problem, oscillation);
  double largest = 0;
  for (std::size_t k = 0; k < frames.size(); ++k) {
    const Vector& later = frames[(k + frames.size() / parts) % frames.size()];
    largest =
        std::max(largest, relative_size(problem.layout(), difference(later, frames[k]), scales));
  }
  return largest;
}

Wave at_frame(const Wave& wave, std::size_t frame) {
  Wave then = wave;
  if (wave.oscillation() != nullptr) then.state = wave.oscillation()->frames[frame];
  then.modulation.reset();
  return then;
}

}  // namespace shiftback
