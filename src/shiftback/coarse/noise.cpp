#include <shiftback/coarse/noise.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Answers that differ by less, as after a sum in another order, still have derivatives.
constexpr double least_scatter_of_random = 1e-6;

/// With more noise, no difference has two digits.
constexpr double most_noise_of_smooth = 1e-4;

/// The steps from five states along a short line. It keeps the sign of each value, and so stays
/// clear of most kinks. The steps come from one copy of a program.
class Line {
 public:
  Line(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state, double spacing,
       double angle_per_site)
      : fourth_(state.size()) {
    for (const double weight : {1, -4, 6, -4, 1}) {
      Vector moved(state.begin(), state.end());
      for (std::size_t i = 0; i < moved.size(); ++i)
        moved[i] *= 1 - spacing * images_.size() * (1.5 + std::sin(angle_per_site * i));
      stepper.advance(parameters, moved, images_.emplace_back(state.size()));
      stepper.layout().require_finite(images_.back());
      add_scaled(fourth_, weight / std::sqrt(70.0), images_.back());
    }
  }

  const Vector& first_image() const { return images_.front(); }

  /// The fourth difference of a smooth function is nothing but its noise.
  const Vector& errors() const { return fourth_; }

  bool is_stuck_at(Index i) const {
    return images_[0][i] == images_[1][i] || images_[1][i] == images_[2][i];
  }

 private:
  std::vector<Vector> images_;
  Vector fourth_;
};

double largest_share(const Layout& layout, ConstSpan errors, ConstSpan sizes) {
  double largest = 0;
  for (Index f = 0; f < layout.field_count(); ++f)
    largest = std::max(largest, max_norm(layout.field(errors, f)) / sizes[f]);
  return largest;
}

/// Twice a high quantile stands for the largest, and ignores the few sites at a kink.
double usual_share(const Layout& layout, ConstSpan state, ConstSpan errors, ConstSpan sizes) {
  double largest = 0;
  for (Index f = 0; f < layout.field_count(); ++f) {
    Vector shares;
    for (Index i = layout.position(f, 0); i < layout.position(f + 1, 0); ++i) {
      if (std::abs(state[i]) >= 0.1 * sizes[f]) shares.push_back(std::abs(errors[i]) / sizes[f]);
    }
    if (shares.empty()) continue;
    const auto quantile = shares.begin() + static_cast<Index>(0.95 * shares.size());
    std::ranges::nth_element(shares, quantile);
    largest = std::max(largest, 2 * *quantile);
  }
  return largest;
}

/// As with whole particles. A stiff reaction may hold a plateau to the last digit, but not the
/// front.
bool is_staircase(const Line& line, ConstSpan state) {
  constexpr Index most_stuck_per_moved = 200;
  Index moved = 0;
  Index stuck = 0;
  for (Index i = 0; i < std::ssize(state); ++i) {
    if (state[i] != 0) ++(line.is_stuck_at(i) ? stuck : moved);
  }
  return stuck > most_stuck_per_moved * moved;
}

}  // namespace

SettingError rough_stepper(const std::string& symptom) {
  return {
      "stepper.command",
      fmt::format("the stepper gives the same answer to the same request, but {}. If it draws "
                  "random numbers, seed it once at its start and not at each call, and round to "
                  "whole particles at random; its answers will then be averaged. Otherwise "
                  "tighten its tolerances, and print 17 digits",
                  symptom)};
}

bool is_random_at(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state) {
  const auto images =
      stepper.advance_all(parameters, std::vector(2, Vector(state.begin(), state.end())));
  return largest_share(stepper.layout(), difference(images[0], images[1]),
                       stepper.sizes_in(state)) > least_scatter_of_random;
}

double measure_jumps(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                     ConstSpan sizes) {
  double size = 0;
  for (const double angle_per_site : {1.0, 0.1}) {
    const Line line(stepper, parameters, state, 5e-4, angle_per_site);
    size = std::max(size, largest_share(stepper.layout(), line.errors(), sizes));
  }
  if (size <= most_noise_of_smooth) return size;
  throw rough_stepper(fmt::format(
      "that jumps by {:.1g} of a field's size when the request changes a little", size));
}

Noise measure_noise(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                    Vector sizes) {
  const Layout& layout = stepper.layout();
  const Vector start(state.begin(), state.end());
  const std::vector<Vector> firsts =
      stepper.advance_all(parameters, std::vector(std::min(stepper.jobs(), 2), start));
  const Line line(stepper, parameters, state, 5e-5, 1);
  for (Index f = 0; f < layout.field_count(); ++f)
    sizes[f] = std::max(sizes[f], max_norm(layout.field(line.first_image(), f)));

  const double scatter =
      largest_share(layout, difference(firsts.front(), line.first_image()), sizes);
  double size = std::max(scatter, usual_share(layout, state, line.errors(), sizes));
  if (scatter > least_scatter_of_random) {
    if (firsts.size() == 1 || firsts.front() != firsts.back()) return {size, true};
    throw SettingError("stepper.command",
                       "all copies of the stepper draw the same random numbers; add the variable "
                       "SHIFTBACK_JOB of its environment to its seed, or leave out --jobs");
  }

  if (size > noise_beyond_rounding)
    size = std::max(size, measure_jumps(stepper, parameters, state, sizes));
  if (is_staircase(line, state)) throw rough_stepper("also to one that differs in its fifth digit");
  return {size};
}

}  // namespace shiftback
