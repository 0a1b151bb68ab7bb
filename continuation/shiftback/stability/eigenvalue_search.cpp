#include <shiftback/stability/eigenvalue_search.hpp>

#include <shiftback/stability/arnoldi.hpp>

#include <fmt/format.h>

#include <random>
#include <utility>

namespace shiftback {
namespace {

/// A long local field lines the region with eigenvalues, each of which takes a step or two. Room
/// for so many costs time, so it is made only where the usual steps run out, and the basis stays
/// below a gigabyte.
constexpr int usual_steps = 400;
constexpr int most_steps = 1000;
constexpr Index most_unknowns_for_those = 125'000;

constexpr int steps_for_wanted = 100;

/// Over a period each step is a whole simulation, and few are needed.
constexpr int most_periods = 200;
constexpr int periods_for_wanted = 16;

/// A smaller multiplier over a period is found only to the tolerance times this.
constexpr double small_multiplier = 0.1;

/// A random vector has less than this share of the usual in a direction once in a hundred times.
constexpr double unlikely_share = 0.01;

/// Points on the upper half of the region's boundary, dense near the real axis.
std::vector<Complex> boundary_of(const EigenvalueSearch::Region& region) {
  const auto [left, extent, gap, listed, is_lined] = region;
  std::vector<Complex> points{
      left, left + extent, {left + extent, extent}, {left + extent / 2, extent}};
  constexpr int count = 32;
  const double lowest = std::min(gap, extent) / 4;
  for (int k = 0; k <= count; ++k) {
    points.emplace_back(left, lowest * std::pow(extent / lowest, static_cast<double>(k) / count));
  }
  return points;
}

/// The same for a region that ends where the rates repeat: the upper half of a circle of
/// multipliers.
std::vector<Complex> circle_of(const EigenvalueSearch::Region& region) {
  constexpr int count = 48;
  std::vector<Complex> points;
  for (int k = 0; k <= count; ++k) points.emplace_back(region.left, region.extent * k / count);
  return points;
}

}  // namespace

/// Arnoldi's method on the resolvent at one real rate, or on a map over a period, in terms of rates
/// and multipliers.
class EigenvalueSearch::Run {
 public:
  enum class Order { rightmost, nearest };

  Run(const EigenvalueSearch& search, double rate, const Hint& hint, Order order, int steps)
      : map_(search.map_),
        pole_(std::exp(rate * map_.duration())),
        tolerance_(search.tolerance_),
        arnoldi_(map_.space(),
                 map_.spans_period()
                     ? deflated(search.observer_)
                     : map_.resolvent(pole_, tolerance_, search.gmres_, search.observer_),
                 search.start_vector(hint), steps, [this, order](Complex value) {
                   return std::abs(order == Order::nearest ? value : multiplier_of({value}));
                 }) {}

  int steps() const { return arnoldi_.steps(); }

  /// False if no step is left. Each look at the Ritz values costs the cube of the steps so far.
  bool extend(int first_steps = 0) {
    if (arnoldi_.is_exhausted()) return false;
    const int least = map_.spans_period() ? 1 : 4;
    arnoldi_.extend(steps() == 0 ? std::max(first_steps, 4 * least) : std::max(least, steps() / 8));
    values_ = arnoldi_.ritz_values();
    return true;
  }

  bool has_first(int count) const {
    return count <= std::ssize(values_) &&
           std::all_of(values_.begin(), values_.begin() + count,
                       [&](const auto& value) { return has_converged(value); });
  }

  std::string shortfall(const Region& region) const {
    for (const auto& value : values_) {
      const Complex rate = rate_of(value);
      if (rate.real() < region.left || has_converged(value)) continue;
      if (region.is_lined && rate.real() < 0 && std::abs(rate.imag()) > region.extent) continue;
      return fmt::format("an eigenvalue near {:.3g}{:+.3g}i did not converge", rate.real(),
                         rate.imag());
    }
    const double least_share = unlikely_share / std::sqrt(map_.space().whole_length(map_.size()));
    for (const Complex rate : map_.spans_period() ? circle_of(region) : boundary_of(region)) {
      const auto is_here = [&](const auto& value) {
        return has_converged(value) && std::abs(rate_of(value) - rate) < region.gap / 4;
      };
      const Complex multiplier = std::exp(rate * map_.duration());
      if (arnoldi_.largest_hidden_share(
              map_.spans_period() ? multiplier : 1.0 / (pole_ - multiplier)) < least_share)
        continue;
      if (std::ranges::any_of(values_, is_here)) continue;
      return fmt::format(
          "{} steps of Arnoldi's method do not rule out an eigenvalue near {:.3g}{:+.3g}i", steps(),
          rate.real(), rate.imag());
    }
    return {};
  }

  /// Those that converged, among the first `count` and all right of `left`.
  std::vector<Eigenvalue> eigenvalues(int count, double left) const {
    int needed = 0;
    for (int k = 0; k < std::ssize(values_); ++k) {
      const bool is_wanted = k < count || rate_of(values_[k]).real() >= left;
      if (is_wanted && has_converged(values_[k])) needed = k + 1;
    }
    auto vectors = arnoldi_.ritz_vectors(needed);
    std::vector<Eigenvalue> found;
    for (int k = 0; k < needed; ++k) {
      if (!has_converged(values_[k])) continue;
      const Complex multiplier = multiplier_of(values_[k]);
      const bool is_conjugate = !found.empty() && multiplier.imag() != 0 &&
                                found.back().multiplier == std::conj(multiplier);
      // Rounding decides what is left of a mode that a period all but wipes out.
      if (is_conjugate ||
          (map_.spans_period() &&
           std::abs(multiplier) < std::max(100 * tolerance_, 1e-5) *
                                      std::max(std::abs(values_.front().value), small_multiplier)))
        continue;
      found.push_back({rate_of(values_[k]), multiplier, residual(multiplier, vectors[k]),
                       EigenvalueKind::point, std::move(vectors[k])});
    }
    return found;
  }

 private:
  Complex multiplier_of(const Arnoldi::RitzValue& ritz) const {
    return map_.spans_period() ? ritz.value : Complex(pole_) - 1.0 / ritz.value;
  }

  LinearMap deflated(Observer& observer) const {
    return [this, &observer](ConstSpan in, Span out) {
      observer.heartbeat();
      Vector projected(in.begin(), in.end());
      map_.project(projected);
      map_.apply(projected, out);
      map_.project(out);
    };
  }

  Complex rate_of(const Arnoldi::RitzValue& ritz) const {
    return std::log(multiplier_of(ritz)) / map_.duration();
  }

  bool has_converged(const Arnoldi::RitzValue& ritz) const {
    const double share =
        map_.spans_period() ? std::min(std::abs(ritz.value) / small_multiplier, 1.0) : 1;
    return share == 0 || share * ritz.residual <= tolerance_;
  }

  /// Measured on the map itself, since Arnoldi's estimate knows nothing of the inner solves.
  double residual(Complex multiplier, const std::vector<Complex>& function) const {
    const auto [real, imaginary] = parts_of(function);
    double squares = 0;
    const auto add_part = [&](const Vector& own, const Vector& other, double coupling) {
      Vector defect(own.size());
      map_.apply(own, defect);
      map_.project(defect);
      add_scaled(defect, -multiplier.real(), own);
      add_scaled(defect, coupling, other);
      squares += map_.space().dot(defect, defect);
    };
    add_part(real, imaginary, multiplier.imag());
    if (multiplier.imag() != 0) add_part(imaginary, real, -multiplier.imag());
    return std::sqrt(squares) / map_.duration();
  }

  const LinearStep& map_;
  double pole_;
  double tolerance_;
  Arnoldi arnoldi_;
  std::vector<Arnoldi::RitzValue> values_;
};

EigenvalueSearch::EigenvalueSearch(const LinearStep& map, double tolerance, Gmres& gmres,
                                   Observer& observer)
    : map_(map), tolerance_(tolerance), gmres_(gmres), observer_(observer) {}

Vector EigenvalueSearch::start_vector(const Hint& hint) const {
  // The same numbers on every run, machine and count of ranks, so that results repeat.
  const Space space = map_.space();
  std::mt19937 generator(std::mt19937::default_seed + hint.seed);
  Vector start(map_.size());
  for (Index k = 0, drawn = 0; k < map_.size(); ++k, ++drawn) {
    const Index place = space.whole_position(k);
    generator.discard(place - std::exchange(drawn, place));
    start[k] = static_cast<double>(generator()) / std::mt19937::max() - 0.5;
  }
  scale(start, 1 / space.norm(start));
  if (const double length = space.norm(hint.function); length > 0)
    add_scaled(start, 0.5 / length, hint.function);
  map_.project(start);
  return start;
}

EigenvalueSearch::Survey EigenvalueSearch::survey(Region region, int wanted, const Hint& hint) {
  if (map_.spans_period()) return survey(region, std::max(wanted, 1), hint, most_periods);
  const Index unknowns = map_.space().whole_length(map_.size());
  const bool can_widen = unknowns > usual_steps && unknowns <= most_unknowns_for_those;
  if (can_widen && hint.steps > usual_steps) return survey(region, wanted, hint, most_steps);
  Survey usual = survey(region, wanted, hint, usual_steps);
  if (usual.shortfall.empty() || !can_widen) return usual;
  return survey(region, wanted, {hint.function, usual.steps, hint.seed}, most_steps);
}

EigenvalueSearch::Survey EigenvalueSearch::survey(Region region, int wanted, const Hint& hint,
                                                  int steps) {
  // A pole between the two scales resolves both the gap and the far corners of the region.
  const double distance = std::min(2 * std::sqrt(region.gap * region.extent), 0.7 * region.extent);
  Run run(*this, region.left + distance, hint, Run::Order::rightmost, steps);
  Survey result;
  while (run.extend(hint.steps - std::max(4, hint.steps / 8))) {
    result.shortfall = run.shortfall(region);
    result.has_wanted = run.has_first(wanted);
    const bool has_tried =
        run.steps() >= (map_.spans_period() ? periods_for_wanted : steps_for_wanted) + 2 * wanted;
    if (result.shortfall.empty() && (result.has_wanted || has_tried)) break;
  }
  result.steps = run.steps();
  result.eigenvalues = run.eigenvalues(wanted, region.left - region.listed);
  return result;
}

std::vector<Eigenvalue> EigenvalueSearch::nearest_to(double rate, int count) {
  Run run(*this, rate, {}, Run::Order::nearest, usual_steps);
  while (run.extend() && !run.has_first(count)) continue;
  return run.eigenvalues(count, HUGE_VAL);
}

Eigenvalue EigenvalueSearch::rayleigh_quotient(ConstSpan vector, EigenvalueKind kind) const {
  Vector image(vector.size());
  map_.apply(vector, image);
  const double multiplier = map_.space().dot(vector, image);
  add_scaled(image, -multiplier, vector);
  return {std::log(Complex(multiplier)) / map_.duration(),
          multiplier,
          map_.space().norm(image) / map_.duration(),
          kind,
          {vector.begin(), vector.end()}};
}

Eigenvalue EigenvalueSearch::neutral(const WeightedMap::Neutral& mode) {
  // The slope of the wave is an eigenfunction but for the walls and the interpolation. One Newton
  // step removes those, unless a second eigenvalue is passing through zero.
  Vector vector = mode.direction;
  Eigenvalue plain = rayleigh_quotient(vector, mode.kind);
  if (map_.spans_period()) {
    // The direction of a total is the left eigenvector, whose quotient is exact.
    if (mode.kind == EigenvalueKind::conserved) plain.residual = std::abs(plain.rate);
    return plain;
  }
  Vector defect(vector.size());
  map_.apply(vector, defect);
  map_.project(defect);
  Vector correction(vector.size());
  try {
    // With a total, the factors would be singular right at 1.
    constexpr double next_to_one = 1 + 1e-9;
    map_.resolvent(next_to_one, std::sqrt(tolerance_), gmres_, observer_)(defect, correction);
  } catch (const ComputationError&) {
    return plain;
  }
  add_scaled(vector, 1, correction);
  scale(vector, 1 / map_.space().norm(vector));
  Eigenvalue refined = rayleigh_quotient(vector, mode.kind);
  if (mode.kind == EigenvalueKind::conserved) {
    // Its direction is the left eigenvector, whose quotient is exact.
    refined.rate = plain.rate;
    refined.multiplier = plain.multiplier;
  }
  const bool stays = std::abs(refined.rate) <= std::abs(plain.rate) + plain.residual;
  return stays && refined.residual < plain.residual ? refined : plain;
}

}  // namespace shiftback
