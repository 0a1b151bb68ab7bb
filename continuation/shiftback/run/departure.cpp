#include <shiftback/run/departure.hpp>

#include <shiftback/mesh/move.hpp>
#include <shiftback/run/stored_point.hpp>
#include <shiftback/store/run_directory.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {

namespace {

/// The point before it on its branch, or else the next. One on the same mesh goes first.
Wave neighbour_of(const WaveProblem& problem, const StoredRun& stored, Index row,
                  const BranchPoint& point) {
  std::optional<Wave> found;
  for (const Index other : {row - 1, row + 1}) {
    if (other < 0 || other >= stored.branch().size()) continue;
    BranchPoint beside = stored_point(problem, stored, other);
    if (beside.branch != point.branch) continue;
    if (beside.wave.mesh == point.wave.mesh) return std::move(beside.wave);
    if (!found) found = std::move(beside.wave);
  }
  if (found) return std::move(*found);
  throw InputError(stored.path().string(),
                   fmt::format("point {} is all that its branch has", point.label));
}

}  // namespace

Departure read_departure(const CaseProblem& setup, const std::vector<PointType>& types,
                         const std::string& option) {
  std::vector<std::string_view> codes(types.size());
  std::ranges::transform(types, codes.begin(), code_of);
  const auto& origin = setup.origin();
  if (!origin)
    throw InputError(
        fmt::format("{} starts from a stored point, as in DIR:{}1", option, codes.front()));
  const auto& [stored, row] = *origin;
  BranchPoint point = stored_point(setup.problem(), stored, row);
  if (std::ranges::count(types, point.type) == 0 || stored.branch().size() < 2) {
    const auto listed = stored.branch().texts("type");
    const auto other = std::ranges::find_first_of(listed, codes);
    throw InputError(stored.path().string(),
                     fmt::format("{} needs a point of the type {}, and point {} is none; {}",
                                 option, fmt::join(codes, " or "), point.label,
                                 other != listed.end()
                                     ? fmt::format("try {}:{}1", stored.path().string(), *other)
                                     : "this run has no such point"));
  }
  const Vector& given = setup.given().parameters.values;
  if (point.wave.parameters.values != given && on_its_mesh(point.wave).parameters.values != given) {
    throw InputError(fmt::format(
        "with other parameters this is no special point; {} cannot go with --set of one", option));
  }
  Wave neighbour = neighbour_of(setup.problem(), stored, row, point);
  // The case may have been given another lattice than the point had.
  for (Wave* wave : {&point.wave, &neighbour}) {
    if (!wave->mesh) continue;
    setup.problem().calibrate(setup.given().parameters, setup.given().guess);
    *wave = aligned_with(setup.problem(), {.state = setup.given().guess}, *wave);
  }
  return {std::move(point), std::move(neighbour), stored.varied()};
}

bool starts_on_branch_point(const CaseProblem& setup, const std::string& parameter) {
  if (!setup.origin()) return false;
  const auto& [stored, row] = setup.origin().value();
  return stored.varied() == parameter && stored.note("tracked").empty() &&
         stored.branch().size() > 1 &&
         stored.branch().texts("type")[row] == code_of(PointType::branch);
}

void store_departure(const CaseProblem& setup, const Departure& departure,
                     const Path& run_directory) {
  const Path place = run_directory / "departure";
  const Ranks& ranks = setup.ranks();
  if (ranks.any(exists(place))) return;
  // Complete before it gets its name.
  const Path draft = run_directory / "departure.part";
  ranks.on_first([&] { remove_all(draft); });
  RunDirectory directory(draft, RunDirectory::Existing::refuse, ranks);

  directory.store(setup.problem().layout(),
                  BranchPoint{.wave = departure.neighbour, .branch = departure.point.branch});
  BranchPoint point = departure.point;
  point.label = 2;
  directory.store(setup.problem().layout(), point);
  directory.secure(format_report(setup.origin().value().run.report()));
  ranks.on_first([&] { rename(draft, place); });
}

std::string stable_side(const StoredPoint& origin) {
  const auto& [stored, row] = origin;
  const auto verdicts = stored.verdicts("");
  const Vector values = stored.branch().numbers(stored.column_of(stored.varied()));
  for (const Index other : {row - 1, row + 1}) {
    if (other >= 0 && other < std::ssize(values) && verdicts[other] == name_of(Verdict::stable))
      return values[other] > values[row] ? "above" : "below";
  }
  return {};
}

Bounds earlier_bounds(const StoredRun& stored) {
  const auto [min, max] =
      std::ranges::minmax(stored.branch().numbers(stored.column_of(stored.varied())));
  const Json bounds = stored.report().value("bounds", Json::object());
  return {bounds.value("min", min), bounds.value("max", max)};
}

}  // namespace shiftback
