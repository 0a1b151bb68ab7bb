#include <shiftback/branch/detector.hpp>

#include <shiftback/branch/codimension_two.hpp>
#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/problem/scales.hpp>

namespace shiftback {
namespace {

// A sign needs less accuracy than the place of a crossing.
constexpr double tolerance_to_count = 1e-6;
constexpr double tolerance_to_locate = 1e-9;

/// Events that stay together for longer are located together.
constexpr int most_halvings = 10;

constexpr int halvings_for_sidebands = 5;

/// A point that is off the curve shows a jump. After more halvings than these, it may only show how
/// the conditions of a closure change with their reference.
constexpr int halvings_that_show_jumps = 3;

/// The parts of a step stay longer than this multiple of the noise in its points.
constexpr double least_length_over_noise = 1e4;

/// No parameter is located better than to this share of its scale.
constexpr double finest_share = 1e-9;

/// The sign of a smaller heading is that of its error.
constexpr double least_heading = 1e-8;

/// Within an unstable continuum, eigenvalues appear without crossing the axis. Those that fail
/// their checks tell nothing.
bool is_watchable(const Stability& stability) {
  return stability.has_sound_eigenvalues() &&
         (!stability.far || stability.far->weighted_edge() < 0.01 * stability.rate_scale);
}

/// A probed Jacobian is kept while it ages, and an approximation may be far off. A uniform state
/// has its patterns cross one after another, each with an error of its own.
bool has_doubtful_factors(const WaveProblem& problem, const Wave& wave) {
  return problem.probe_cache().is_in_use() || problem.stepper->has_approximation() ||
         front_of(problem, wave.state).width == problem.layout().grid.length();
}

/// Where the continuum reaches the axis, the search for a verdict stops right of it.
bool hides_stable_side(const Stability& stability) {
  return stability.far && stability.far->weighted_edge() > -0.01 * stability.rate_scale;
}

/// Of a train that is stable on its ring: positive while it is so on the line too.
std::optional<double> sideband_damping(const BranchPoint& point) {
  const auto& stability = point.stability;
  if (!stability || !stability->sidebands || stability->unstable_count > 0 ||
      first_failed(stability->checks) != nullptr)
    return std::nullopt;
  return stability->sidebands->least_damping;
}

/// Where pulses hardly feel each other, that sign is noise.
bool is_clearly(int sign, const BranchPoint& point) {
  return sign * sideband_damping(point).value_or(0) > 0 &&
         std::abs(point.stability->sidebands->least_damping) >
             point.stability->sidebands->resolution;
}

bool is_clear_of_zero(const std::vector<Mode>& modes) {
  constexpr double multiple_of_resolution = 5;
  return std::ranges::none_of(modes, [](const Mode& mode) {
    return std::abs(mode.rate) < multiple_of_resolution * mode.resolution;
  });
}

/// Whether a point of a segment that turns is where it does so.
bool is_at_turn(const Segment& segment, const CurvePoint& place) {
  constexpr double share = 0.05;
  return std::abs(place.heading()) <
         share * std::abs(segment.to().heading() - segment.from().heading());
}

std::vector<AnalysedPoint> in_order(const Segment& segment, std::vector<AnalysedPoint> found) {
  std::ranges::stable_sort(found, {}, [&](const AnalysedPoint& point) {
    return segment.from().distance_to(point.place.point);
  });
  return found;
}

/// A side branch turns at its branch point. If a step is halved right there, the turn may fall into
/// the other half.
std::vector<AnalysedPoint> without_false_folds(std::vector<AnalysedPoint> found) {
  constexpr double largest_distance = 2e-3;
  const auto are_one = [](const AnalysedPoint& a, const AnalysedPoint& b) {
    const auto [first, second] = std::minmax(a.point.type, b.point.type);
    return first == PointType::fold && second == PointType::branch &&
           std::abs(a.place.distance_to(b.place.point)) < largest_distance &&
           std::abs(a.place.parameter() - b.place.parameter()) <=
               a.point.precision.value() + b.point.precision.value();
  };
  if (const auto pair = std::ranges::adjacent_find(found, are_one); pair != found.end())
    found.erase(pair->point.type == PointType::fold ? pair : pair + 1);
  return found;
}

}  // namespace

/// What differs between the ends of a step.
struct BifurcationDetector::Signs {
  Signs(Corrector& corrector, const Segment& segment, const AnalysedPoint& from,
        const AnalysedPoint& to) {
    const auto [least, most] = std::minmax({from.place.heading(), to.place.heading()});
    turns = least <= 0 && most > 0 && most - least > least_heading;
    if (from.determinant.sign * to.determinant.sign < 0) singularity.emplace(corrector, segment);
    if (from.modes && to.modes) crossings.emplace(from.place.space.ranks(), *from.modes, *to.modes);
    only_touches = crossings && from.point.wave.modulation && crossings->is_balanced() &&
                   is_clear_of_zero(*from.modes) && is_clear_of_zero(*to.modes);
    const auto first = sideband_damping(from.point);
    const auto second = sideband_damping(to.point);
    if (first && second && *first * *second < 0 &&
        (is_clearly(*first > 0 ? 1 : -1, from.point) || is_clearly(*second > 0 ? 1 : -1, to.point)))
      sidebands = {from.point.stability.value().sidebands.value(),
                   to.point.stability.value().sidebands.value()};
    // They may begin to grow shortly before the ring itself turns unstable.
    may_hide_sidebands =
        (is_clearly(1, from.point) && !second) || (is_clearly(1, to.point) && !first);
  }

  bool turns = false;
  std::optional<BranchPointTest> singularity;  ///< if the determinant changes its sign
  std::optional<Crossings> crossings;
  std::optional<std::pair<Sidebands, Sidebands>> sidebands;  ///< if they begin or cease to grow
  bool may_hide_sidebands = false;
  bool only_touches =
      false;  ///< whether a multiplier that reaches 1 without a crossing must have turned back
};

StabilityOptions brief_options(StabilityOptions options, const WaveCurve& curve, PointType type) {
  options.count = 0;
  options.tolerance = tolerance_to_count;
  options.is_bifurcation = is_bifurcation(type) || !curve.is_plain_branch();
  return options;
}

BranchPoint BifurcationDetector::describe(const Solution& solution, PointType type) {
  return describe(solution, type, tolerance_to_count);
}

BranchPoint BifurcationDetector::describe(const Solution& solution, PointType type,
                                          double tolerance) {
  BranchPoint point = curve_.describe(solution);
  point.type = type;
  if (stability_) {
    StabilityOptions brief = brief_options(*stability_, curve_, type);
    brief.count = wanted_;
    brief.tolerance = tolerance;
    point.stability = analysis_.of(point.wave, brief);
  }
  return point;
}

AnalysedPoint BifurcationDetector::analysed(CurvePoint place) {
  AnalysedPoint result{std::move(place)};
  result.point = describe(result.place);
  if (auto* const tracked = dynamic_cast<TrackedCurve*>(&curve_)) {
    result.indicators = tracked->indicators(result.place, result.point);
    return result;
  }
  result.determinant =
      determinants_.at(result.place, has_doubtful_factors(curve_.problem(), result.point.wave));
  if (result.point.stability && is_watchable(*result.point.stability))
    result.modes = modes_of(curve_.problem(), result.point);
  return result;
}

AnalysedPoint BifurcationDetector::special(Segment::Located located, PointType type) {
  // A parameter of 1e-13 for 0 would make a branch from here start among decades that mean nothing.
  if (CurvePoint& place = located.point;
      std::abs(place.parameter()) <=
      located.precision + finest_share / std::sqrt(place.weights.back())) {
    Solution at_zero{place.point};
    at_zero.point.back() = 0;
    at_zero.evaluation = curve_.evaluate(at_zero.point);
    if (at_zero.largest_residual() <= curve_.tolerance())
      static_cast<Solution&>(place) = std::move(at_zero);
  }
  BranchPoint point = describe(located.point, type, tolerance_to_locate);
  point.precision = located.precision;
  return {std::move(located.point), std::move(point)};
}

std::vector<AnalysedPoint> BifurcationDetector::between(const AnalysedPoint* before,
                                                        const AnalysedPoint& from,
                                                        const AnalysedPoint& to) {
  if (auto* const tracked = dynamic_cast<TrackedCurve*>(&curve_)) {
    const Segment segment(corrector_, from.place, to.place);
    const auto describer = [this](const Solution& at, PointType type) {
      return describe(at, type, tolerance_to_locate);
    };
    return in_order(segment, CodimensionTwo(*tracked, segment, describer).between(from, to));
  }
  if (!from.modes || !to.modes || !hides_stable_side(from.point.stability.value()) ||
      Crossings(from.place.space.ranks(), *from.modes, *to.modes).is_balanced())
    return without_false_folds(search(before, from, to, 0));
  constexpr int spare = 4;
  BifurcationDetector thorough = *this;
  thorough.wanted_ =
      std::max(from.point.stability->unstable_count, to.point.stability.value().unstable_count) +
      spare;
  return without_false_folds(
      thorough.search(before, thorough.analysed(from.place), thorough.analysed(to.place), 0));
}

std::vector<AnalysedPoint> BifurcationDetector::search(const AnalysedPoint* third,
                                                       const AnalysedPoint& from,
                                                       const AnalysedPoint& to, int halvings) {
  const Segment segment(corrector_, from.place, to.place);

  const Signs signs(corrector_, segment, from, to);
  const auto may_hide_window = [&] {
    // Where a side branch turns, an eigenvalue touches zero.
    if (signs.turns && signs.crossings->crossing().empty()) return false;
    if (third == nullptr || !third->modes) return halvings == 0;
    return signs.crossings->may_hide_window(
        *third->modes, from.place.distance_to(third->place.point) / segment.length());
  };
  const auto zero = signs.singularity ? signs.singularity->zero() : std::nullopt;
  const bool may_halve = halvings < most_halvings &&
                         segment.length() > least_length_over_noise * curve_.least_tolerance();
  const bool should_halve =
      may_halve && ((signs.singularity && !zero) || segment.may_hide_folds() ||
                    (signs.may_hide_sidebands && halvings < halvings_for_sidebands) ||
                    (signs.crossings && (!signs.crossings->is_simple() || may_hide_window())));
  if (!should_halve) return locate(segment, signs);

  // Beside a special point rather than on it, and symmetry puts those in the very middle.
  const double cut = zero && std::abs(*zero - 0.5) < 0.1 ? 0.3 : 0.47;
  AnalysedPoint middle;
  try {
    CurvePoint place = corrector_.sharpened(segment.at(cut, Segment::Tangent::solved));
    Segment(corrector_, from.place, place).require_smooth();
    Segment(corrector_, place, to.place).require_smooth();
    middle = analysed(std::move(place));
  } catch (const ComputationError&) {
    if (halvings < halvings_that_show_jumps) throw;
    return locate(segment, signs);
  }
  auto found = search(&to, from, middle, halvings + 1);
  std::ranges::move(search(&from, middle, to, halvings + 1), std::back_inserter(found));
  return found;
}

std::vector<AnalysedPoint> BifurcationDetector::locate(const Segment& segment, const Signs& signs) {
  std::vector<const Crossings::Pair*> real;
  std::vector<AnalysedPoint> found;
  const auto add_crossing = [&](const Crossings::Pair& pair) {
    if (auto point = crossing(segment, signs.crossings.value(), pair))
      found.push_back(std::move(*point));
  };
  if (signs.crossings) {
    for (const auto& pair : signs.crossings->crossing()) {
      if (pair.from.rate.imag() == 0 && pair.to.rate.imag() == 0) {
        real.push_back(&pair);
      } else {
        add_crossing(pair);
      }
    }
  }

  // A fold and a simple branch point each account for the nearest real crossing.
  const auto account_for = [&](const AnalysedPoint& point) {
    const double fraction = segment.from().distance_to(point.place.point) / segment.length();
    if (!real.empty())
      real.erase(std::ranges::min_element(
          real, {}, [=](const auto* pair) { return std::abs(pair->fraction() - fraction); }));
  };
  bool has_fold = signs.turns;
  if (signs.singularity && signs.singularity->zero()) {
    found.push_back(special(signs.singularity->branch_point(), PointType::branch));
    has_fold = has_fold && !is_at_turn(segment, found.back().place);
    account_for(found.back());
  }
  if (has_fold)
    account_for(found.emplace_back(turn(segment, signs, signs.crossings && real.empty())));
  for (const auto* pair : real) {
    // Right at an end, the turn or the determinant may have shown a simple one in the next step.
    const bool is_simple = pair->from.functions.size() == 1 && pair->to.functions.size() == 1;
    if (!is_simple || !pair->is_at_an_end() || signs.singularity) add_crossing(*pair);
  }
  if (signs.sidebands)
    found.push_back(sideband_onset(segment, signs.sidebands->first, signs.sidebands->second));
  return in_order(segment, std::move(found));
}

/// A side branch turns too, but there eigenvalues only touch zero. No determinant shows that at a
/// multiple branch point, or for a modulated wave.
AnalysedPoint BifurcationDetector::turn(const Segment& segment, const Signs& signs,
                                        bool lacks_crossing) {
  const std::pair headings{segment.from().heading(), segment.to().heading()};
  const double noise = std::min(1e-7, 1e-4 * std::abs(headings.first - headings.second));
  AnalysedPoint found =
      special(segment.locate(&CurvePoint::heading, headings, noise, Segment::Tangent::solved),
              PointType::fold);
  if (lacks_crossing && (found.point.stability.value().zero_count() > 1 || signs.only_touches))
    found.point.type = PointType::branch;
  return found;
}

AnalysedPoint BifurcationDetector::sideband_onset(const Segment& segment, const Sidebands& first,
                                                  const Sidebands& second) {
  const auto zero_of = [&](double Sidebands::*value, const auto& test) {
    constexpr double share_of_rise = 1e-6;
    return special(segment.locate(test, {first.*value, second.*value},
                                  share_of_rise * std::abs(second.*value - first.*value),
                                  Segment::Tangent::interpolated),
                   PointType::sideband);
  };
  // The longest are usually the first to grow, and cost no search.
  if (first.phase_diffusion * second.phase_diffusion < 0) {
    AnalysedPoint found = zero_of(&Sidebands::phase_diffusion, [&](const CurvePoint& place) {
      return phase_diffusion(curve_.problem(), curve_.describe(place).wave, no_observer());
    });
    if (found.point.stability.value().verdict != Verdict::unstable) return found;
  }
  return zero_of(&Sidebands::least_damping, [&](const CurvePoint& place) {
    return sideband_damping(describe(place, PointType::sideband, tolerance_to_locate))
        .value_or(std::min(first.least_damping, second.least_damping));
  });
}

std::optional<AnalysedPoint> BifurcationDetector::crossing(const Segment& segment,
                                                           const Crossings& crossings,
                                                           const Crossings::Pair& pair) {
  const std::pair ends{pair.from.rate.real(), pair.to.rate.real()};
  const auto rate_at = [&](const BranchPoint& point) {
    const auto modes = modes_of(curve_.problem(), point);
    const Mode* const mode = crossings.follower(pair, modes);
    return mode != nullptr ? mode->rate : std::min(ends.first, ends.second);
  };
  const auto test = [&](const CurvePoint& place) {
    return rate_at(describe(place, PointType::regular, tolerance_to_locate)).real();
  };
  const double rise = std::abs(ends.second - ends.first);
  const double noise = std::max(
      pair.from.noise, std::min(1e-6 * rise, curve_.tolerance() * curve_.problem().scales().rate));
  AnalysedPoint found =
      special(segment.locate(test, ends, noise, Segment::Tangent::interpolated), PointType::branch);
  const Stability& stability = found.point.stability.value();
  if (!stability.has_sound_eigenvalues()) return std::nullopt;
  const Complex rate = rate_at(found.point);
  if (std::abs(rate.real()) > 0.01 * rise + stability.resolution) {
    // The eigenvalue has jumped. If a short step cannot avoid that, it came out of the continuum.
    constexpr double short_length = 1e-4;
    if (segment.length() < short_length) return std::nullopt;
    throw ComputationError("an eigenvalue changes sides without crossing the axis");
  }
  if (rate.imag() == 0) return found;
  const bool flips = std::ranges::any_of(stability.eigenvalues, [&](const Eigenvalue& value) {
    return value.rate == rate && value.multiplier.imag() == 0;
  });
  found.point.type = flips              ? PointType::period_doubling
                     : stability.period ? PointType::torus
                                        : PointType::hopf;
  if (!flips) found.point.frequency = rate.imag();
  return found;
}

}  // namespace shiftback
