#include <shiftback/branch/junction.hpp>

#include <shiftback/branch/null_vectors.hpp>
#include <shiftback/branch/segment.hpp>
#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/neutral/invariances.hpp>
#include <shiftback/problem/scales.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// At which the branches of a multiple point are sought. Their equations are of third order in it.
constexpr double search_distance = 0.04;

/// In radians, between two branches.
constexpr double least_angle = 0.05;

/// A branch is followed to the centre if it bends by less than this on the way.
constexpr double straight_angle = 0.3;

/// With room before the parameter for the forces of further neutral modes, or without it.
Vector resized(Vector values, std::size_t size) {
  const double last = values.back();
  values.back() = 0;
  values.resize(size);
  values.back() = last;
  return values;
}

}  // namespace

Wave without_vanished_symmetries(const WaveProblem& problem, const Departure& from) {
  constexpr double share = 0.2;
  Wave wave = with_neutral_modes(problem, from.point.wave);
  const auto movement = [&](const NeutralMode& mode, const Wave& of) {
    return relative_size(problem.layout(),
                         symmetry_direction(problem.layout(), mode.coefficients, of.state),
                         problem.scales().fields);
  };
  std::erase_if(wave.neutral_modes.value(), [&](const NeutralMode& mode) {
    return mode.kind == NeutralMode::Kind::symmetry &&
           movement(mode, wave) < share * movement(mode, from.neighbour);
  });
  return wave;
}

Junction::Junction(const WaveProblem& problem, const Departure& from, Varied varied,
                   Observer& observer)
    : problem_(problem),
      varied_(std::move(varied)),
      observer_(observer),
      curve_(std::make_unique<WaveCurve>(problem, without_vanished_symmetries(problem, from),
                                         std::vector{varied_})) {
  Corrector corrector(*curve_, observer);
  const Solution origin = corrector.stored(curve_->point_of(from.point.wave));
  centre_ =
      corrector.with_direction(origin, difference(origin.point, curve_->point_of(from.neighbour)));
  const int count = multiplicity();
  std::vector<Vector> basis = null_vectors(corrector.linear_solver(), centre_, count);
  if (basis.size() > 1) drop_symmetric(with_neutral_modes(problem, from.neighbour), basis);
  if (basis.size() > 1) drop_symmetric(beside(basis.front(), search_distance), basis);
  if (basis.size() == 1) {
    exits_ = {basis.front(), basis.front()};
    scale(exits_.back(), -1);
    return;
  }
  search(basis);
  if (exits_.empty()) {
    throw ComputationError(fmt::format("{} eigenvalues vanish at this branch point, and Newton's "
                                       "method finds no other branch around it",
                                       count),
                           "Change another parameter a little, so that it splits into simple ones");
  }
  observer.warning(
      fmt::format("{} eigenvalues vanish at this branch point. A search around it found {} ways to "
                  "leave it, and there may be more",
                  count, exits_.size()));
}

int Junction::multiplicity() const {
  const bool is_steady_system =
      !problem_.wave.has_far_field() && problem_.layout().field_count() > 1;
  if (!is_steady_system && !problem_.scales().has_like_fields()) return 1;
  return std::max(
      stability(problem_, curve_->describe(centre_).wave, {.count = 1}, observer_).zero_count(), 1);
}

Wave Junction::beside(const Vector& direction, double distance) const {
  Solution guess{centre_.point, centre_.evaluation};
  add_scaled(guess.point, distance, direction);
  Wave wave = curve_->describe(guess).wave;
  NeutralModes& modes = wave.neutral_modes.value();
  auto known = count_of(modes, NeutralMode::Kind::symmetry);
  for (NeutralMode& mode : kind_of(problem_).invariances(problem_, wave)) {
    if (mode.kind == NeutralMode::Kind::symmetry && known-- <= 0) modes.push_back(std::move(mode));
  }
  return wave;
}

/// A symmetry turns one branch into a whole family, of which one member is enough.
void Junction::drop_symmetric(const Wave& wave, std::vector<Vector>& basis) const {
  constexpr double least_share = 0.1;
  std::vector<Vector> directions(1, centre_.tangent);
  for (const NeutralMode& mode : wave.neutral_modes.value()) {
    if (mode.kind != NeutralMode::Kind::symmetry) continue;
    directions.push_back(symmetry_direction(problem_.layout(), mode.coefficients, wave.state));
    directions.back().resize(centre_.point.size());
  }
  centre_.make_orthonormal(directions, least_share);
  const auto symmetric = std::ssize(directions);
  std::ranges::copy(basis, std::back_inserter(directions));
  centre_.make_orthonormal(directions, least_share);
  if (std::ssize(directions) > symmetric)
    basis.assign(directions.begin() + symmetric, directions.end());
}

/// Cubic terms give up to 3^m - 1 branches in m dimensions.
void Junction::search(const std::vector<Vector>& basis) {
  constexpr int starts_per_branch = 5;
  constexpr int most_starts = 400;
  const double starts =
      std::min<double>(starts_per_branch * std::pow(3, basis.size()), most_starts);
  std::unique_ptr<WaveCurve> curve;
  std::optional<Corrector> corrector;
  const Entry enter = [&](std::unique_ptr<WaveCurve> next) -> Corrector& {
    corrector.emplace(*next, observer_);
    curve = std::move(next);
    return *corrector;
  };
  const auto finds_new = [&](const Vector& direction) {
    try {
      Vector chord =
          difference(resized(leave(direction, search_distance, enter).point, centre_.point.size()),
                     centre_.point);
      scale(chord, 1 / centre_.length_of(chord));
      const auto is_same = [&](const Vector& known) {
        return centre_.angle_between(known, chord) < least_angle;
      };
      if (std::ranges::any_of(exits_, is_same)) return false;
      exits_.push_back(std::move(chord));
      return true;
    } catch (const ComputationError&) {
      return false;
    }
  };
  for (int start = 0; start < starts; ++start) {
    Vector direction(centre_.point.size());
    for (std::size_t k = 0; k < basis.size(); ++k)
      add_scaled(direction, Space().scattered(static_cast<Index>(k), start), basis[k]);
    scale(direction, 1 / centre_.length_of(direction));
    // Right at the branch point's parameter, Newton's method favours the branches that mix all
    // modes.
    if (!exits_.empty() && start % 2 == 1)
      add_scaled(direction,
                 centre_.inner_product(centre_.tangent, exits_[start / 2 % exits_.size()]),
                 centre_.tangent);
    if (!finds_new(direction)) continue;
    direction = exits_.back();
    scale(direction, -1);
    finds_new(direction);
  }
}

/// The plane is normal to the known branch too, which therefore does not meet it.
CurvePoint Junction::leave(const Vector& direction, double distance, const Entry& enter) const {
  const Wave wave = beside(direction, distance);
  auto curve = std::make_unique<WaveCurve>(problem_, wave, std::vector{varied_});
  const Vector guess = curve->point_of(wave);
  Corrector& corrector = enter(std::move(curve));
  Vector outward = direction;
  add_scaled(outward, -centre_.inner_product(centre_.tangent, direction), centre_.tangent);
  std::ranges::transform(outward, centre_.weights, outward.begin(), std::multiplies{});
  outward = resized(std::move(outward), guess.size());
  CurvePoint first = corrector.with_tangent(corrector.in_plane(guess, outward, distance), outward);
  const Vector chord = difference(first.point, resized(centre_.point, guess.size()));
  if (!(first.angle_between(chord, first.tangent) < straight_angle))
    throw ComputationError("the solution beside the branch point does not lead back to it");
  return first;
}

CurvePoint Junction::leave(int exit, double distance, Bounds bounds, const Entry& enter) const {
  constexpr int most_attempts = 10;
  constexpr int attempts_for_bounds = 2;
  for (int attempt = 0;; ++attempt, distance /= 4) {
    try {
      CurvePoint first = leave(exits_[exit], distance, enter);
      if (bounds.contains(first.parameter()) || attempt >= attempts_for_bounds) return first;
    } catch (const ComputationError& error) {
      if (attempt == most_attempts)
        throw error.within(
            "no other branch is found beside the branch point: ",
            "If the model is linear in the null vector, its solutions there form a family");
    }
  }
}

}  // namespace shiftback
