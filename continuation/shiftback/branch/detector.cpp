#include <shiftback/branch/detector.hpp>

#include <shiftback/algebra/zero.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

// A count needs less accuracy than the place of a crossing.
constexpr double tolerance_to_count = 1e-6;
constexpr double tolerance_to_locate = 1e-9;

// Crossings in one direction can be told apart by their rank, but those that cancel only by
// halving.
constexpr int most_halvings = 5;
constexpr int most_halvings_of_swap = 12;

double heading(const CurvePoint& place) {
  return place.tangent.back() * std::sqrt(place.weights.back());
}

/// What the unstable point eigenvalues do between two points.
struct Change {
  int real = 0;
  int complex = 0;
  bool has_swap = false;  ///< more eigenvalues change sides than the counts show
  std::size_t fewer = 0;  ///< the smaller of the two counts

  Change(const AnalysedPoint& from, const AnalysedPoint& to) {
    if (!from.point.stability) return;
    const auto before = from.point.stability->point_rates();
    const auto after = to.point.stability->point_rates();
    int leaving = 0;
    int entering = 0;
    const auto tally = [&](const auto& own, const auto& other, int sign, int& movers) {
      std::size_t count = 0;
      for (const Complex rate : own) {
        if (rate.real() <= 0) continue;
        ++count;
        (rate.imag() == 0 ? real : complex) += sign;
        // It has surely stayed on its side only if it has a partner nearer than by way of the axis.
        const Complex partner = other.empty() ? 0 : nearest(other, rate);
        if (partner.real() <= 0 || std::abs(partner - rate) > partner.real() + rate.real())
          ++movers;
      }
      return count;
    };
    fewer = std::min(tally(before, after, -1, leaving), tally(after, before, 1, entering));
    has_swap = leaving > 0 && entering > 0;
  }

  int total() const { return std::abs(real + complex); }

  bool is_simple(bool has_fold) const {
    if (has_swap) return false;
    if (complex == 0) return has_fold ? std::abs(real) == 1 : std::abs(real) <= 1;
    return !has_fold && real == 0 && std::abs(complex) == 2;
  }
};

/// Within an unstable continuum, eigenvalues appear without crossing the axis. Those that fail
/// their checks tell nothing.
bool is_watchable(const AnalysedPoint& analysed_point) {
  const auto& stability = analysed_point.point.stability;
  return stability && stability->has_sound_eigenvalues() &&
         (!stability->far || stability->far->weighted_edge() < 0.01 * stability->rate_scale);
}

/// The real part of the point eigenvalue of this rank; one that was not found is well to the left.
double real_part(const Stability& stability, std::size_t rank) {
  const auto rates = stability.point_rates();
  return rank < rates.size() ? rates[rank].real() : -0.1 * stability.rate_scale;
}

}  // namespace

BranchPoint BifurcationDetector::describe(const Solution& solution, PointType type) {
  return describe(solution, type, tolerance_to_count);
}

BranchPoint BifurcationDetector::describe(const Solution& solution, PointType type,
                                          double tolerance) {
  BranchPoint point = curve_.describe(solution);
  point.type = type;
  if (stability_) {
    StabilityOptions brief = *stability_;
    brief.count = 0;
    brief.tolerance = tolerance;
    point.stability = analysis_.of(point.wave, brief);
  }
  return point;
}

AnalysedPoint BifurcationDetector::analysed(CurvePoint place) {
  BranchPoint point = describe(place);
  return {std::move(place), std::move(point)};
}

AnalysedPoint BifurcationDetector::special(Segment::Located located, PointType type) {
  BranchPoint point = describe(located.point, type, tolerance_to_locate);
  point.precision = located.precision;
  return {std::move(located.point), std::move(point)};
}

std::optional<AnalysedPoint> BifurcationDetector::crossing(const AnalysedPoint& from,
                                                           const AnalysedPoint& to,
                                                           std::size_t rank) {
  const double scale = to.point.stability->rate_scale;
  const auto test = [&](const CurvePoint& place) {
    return real_part(*describe(place, PointType::regular, tolerance_to_locate).stability, rank);
  };
  const std::pair ends{real_part(*from.point.stability, rank),
                       real_part(*to.point.stability, rank)};
  const double noise = std::max(10 * tolerance_to_locate * scale,
                                curve_.tolerance() * curve_.problem().scales().rate);
  AnalysedPoint found = special(Segment(corrector_, from.place, to.place)
                                    .locate(test, ends, noise, Segment::Tangent::interpolated),
                                PointType::branch);
  // If the count jumped with no eigenvalue on the axis, one came out of the continuum.
  if (std::abs(real_part(*found.point.stability, rank)) > 1e-4 * scale ||
      !found.point.stability->has_sound_eigenvalues())
    return std::nullopt;
  if (const double frequency = std::abs(found.point.stability->point_rates()[rank].imag());
      frequency > 0) {
    found.point.type = PointType::hopf;
    found.point.frequency = frequency;
  }
  return found;
}

std::vector<AnalysedPoint> BifurcationDetector::between(const AnalysedPoint& from,
                                                        const AnalysedPoint& to, int halvings) {
  const Segment segment(corrector_, from.place, to.place);
  // A branch that starts on a fold does not pass it.
  const bool has_fold = curve_.is_plain_branch() && std::abs(heading(from.place)) > 1e-6 &&
                        have_opposite_signs(heading(from.place), heading(to.place));
  const bool is_watched = curve_.is_plain_branch() && is_watchable(from) && is_watchable(to);
  const Change change(from, to);
  if (is_watched && !change.is_simple(has_fold) &&
      halvings < (change.has_swap ? most_halvings_of_swap : most_halvings)) {
    const AnalysedPoint middle = analysed(segment.at(0.5, Segment::Tangent::solved));
    auto found = between(from, middle, halvings + 1);
    std::ranges::move(between(middle, to, halvings + 1), std::back_inserter(found));
    return found;
  }

  std::vector<AnalysedPoint> found;
  for (int k = 0; is_watched && k < change.total() && !(has_fold && change.total() == 1); ++k) {
    auto analysed_point = crossing(from, to, change.fewer + k);
    if (!analysed_point) continue;
    if (analysed_point->point.type == PointType::hopf) ++k;  // its conjugate
    found.push_back(std::move(*analysed_point));
  }
  if (has_fold) {
    AnalysedPoint fold = special(segment.locate(heading, {heading(from.place), heading(to.place)},
                                                1e-7, Segment::Tangent::solved),
                                 PointType::fold);
    // Of the real crossings, the nearest is the fold's own.
    const auto distance = [&](const AnalysedPoint& other) {
      return other.point.frequency ? HUGE_VAL : std::abs(fold.place.distance_to(other.place.point));
    };
    const auto own = std::ranges::min_element(found, {}, distance);
    if (own != found.end() && !own->point.frequency) found.erase(own);
    // The side branch of a pitchfork turns too, but there an eigenvalue only touches zero.
    if (is_watched && change.real == 0 && change.complex == 0 &&
        fold.point.stability->has_zero_eigenvalue()) {
      fold.point.type = PointType::branch;
    }
    found.push_back(std::move(fold));
  }
  std::ranges::sort(found, {}, [&](const AnalysedPoint& analysed_point) {
    return from.place.distance_to(analysed_point.place.point);
  });
  return found;
}

}  // namespace shiftback
