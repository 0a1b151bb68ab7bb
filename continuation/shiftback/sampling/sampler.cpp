#include <shiftback/sampling/sampler.hpp>

#include <shiftback/map/shift.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

Budget budget_of(const WaveProblem& problem, long usual_calls) {
  constexpr double usual_accuracy = 1e-3;
  constexpr long calls_for_accuracy = 100'000;
  const auto accuracy = problem.adaptation.accuracy;
  return {problem.solver.calls ? *problem.solver.calls
          : accuracy           ? calls_for_accuracy
                               : usual_calls,
          accuracy.value_or(usual_accuracy)};
}

}  // namespace

Budget Budget::for_wave(const WaveProblem& problem) { return budget_of(problem, 2000); }
Budget Budget::for_point_of_branch(const WaveProblem& problem) { return budget_of(problem, 400); }

Sampler::Sampler(const WaveProblem& problem, Budget budget, Observer& observer)
    : problem_(problem),
      budget_(budget),
      observer_(observer),
      width_(std::clamp<Index>(budget.calls / budget.fewest_rounds, 1, problem.stepper->jobs())),
      was_negative_(problem.layout().fields.size()) {
  // An undershoot of the shift or of an iterate is no sign of a field that can be negative.
  constexpr double largest_undershoot = 0.05;
  for (std::size_t f = 0; f < was_negative_.size(); ++f) {
    const auto [min, max] = problem.stepper->ranges().at(f);
    was_negative_[f] = min < -largest_undershoot * std::abs(max);
  }
}

std::vector<Vector> Sampler::images(const Parameters& parameters, const Frame& frame,
                                    const std::vector<Vector>& states) {
  observer_.heartbeat();
  const Layout& layout = problem_.layout();
  const double sites = frame.speed * problem_.stepper->duration() / layout.grid.dx;
  if (!(4 * std::abs(sites) < layout.grid.sites))
    throw ComputationError("one step crosses a quarter of the domain");
  const Stencil shift = shift_stencil(problem_.wave.shift, sites);
  const StepWindow window = problem_.step_window(frame.domain, shift.reach() + 1);
  const Layout& wide = window.stepper->layout();
  std::vector extended(states.size(), Vector(wide.size()));
  for (std::size_t k = 0; k < states.size(); ++k) {
    frame.domain.extend(layout, states[k], window.sites, extended[k]);
    // A count of particles has no meaning below zero.
    for (Index f = 0; f < layout.field_count(); ++f) {
      if (was_negative_[f]) continue;
      for (double& value : wide.writable_field(extended[k], f)) value = std::max(value, 0.0);
    }
  }
  calls_ += std::ssize(states);
  std::vector<Vector> found;
  for (const Vector& advanced : window.stepper->advance_all(parameters, extended)) {
    for (Index f = 0; f < layout.field_count(); ++f)
      was_negative_[f] = was_negative_[f] || std::ranges::min(wide.field(advanced, f)) < 0;
    shift.apply(layout, frame.domain, window.sites, advanced, found.emplace_back(layout.size()));
    layout.require_finite(found.back());
  }
  return found;
}

Vector Sampler::field_errors() const {
  const Layout& layout = problem_.layout();
  Vector errors(layout.fields.size());
  for (Index k = 0; k < layout.size(); ++k)
    errors[k / layout.grid.sites] = std::max(errors[k / layout.grid.sites], means_.error(k));
  return errors;
}

/// For a steady state, that which is typical of its sites.
double Sampler::drift() const {
  const Index size = problem_.layout().size();
  double squares = 0;
  for (Index k = 0; !problem_.wave.has_far_field() && k < size; ++k)
    squares += std::pow(means_.drift(k), 2);
  return std::max({std::sqrt(squares / size), means_.drift(size), means_.drift(size + 1)});
}

bool Sampler::is_done() const {
  if (means_.count() < BatchMeans::fewest_samples) return false;
  if (calls_ + width_ > budget_.calls) return true;
  if (means_.count() < budget_.fewest_rounds || !means_.has_news() || drift() > largest_drift)
    return false;
  const Index speed = problem_.layout().size();
  const auto is_accurate = [&](Index entry) {
    return means_.error(entry) <= budget_.accuracy * std::abs(means_.mean(entry));
  };
  return is_accurate(speed) && is_accurate(speed + 1) &&
         (problem_.wave.has_far_field() ||
          relative_size(field_errors(), problem_.scales().fields) <= budget_.accuracy);
}

MeanWave Sampler::result(Wave wave, const std::string& parameter) const {
  const Index size = problem_.layout().size();
  wave.state = means_.mean();
  wave.speed = wave.state[size];
  if (!parameter.empty()) wave.set(parameter, wave.state[size + 1]);
  wave.state.resize(size);
  wave.motion = problem_.wave.has_far_field() ? Motion::own_speed : Motion::none;
  if (problem_.adaptation.is_on()) wave.mesh = problem_.mesh();
  wave.sampling = {means_.error(size), calls_, drift(), field_errors()};
  return {std::move(wave), means_.error(size + 1)};
}

}  // namespace shiftback
