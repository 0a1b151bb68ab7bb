#include <shiftback/store/exploration.hpp>

#include <algorithm>
#include <numbers>

namespace shiftback {
namespace {

/// Of a field's size. At the tip of a side branch, a point is far less certain along that than in
/// its parameter.
constexpr double slack_of_measures = 0.03;

/// A branch that fades is given up at about this distance from the point where it would vanish.
constexpr double slack_of_fading = 0.1;

double parameter_at(const StoredRun& run, Index row) {
  return run.branch().numbers(run.column_of(run.varied()))[row];
}

std::pair<double, double> bounds_in(const StoredRun& run) {
  const Json& bounds = run.report().at("bounds");
  return {bounds.at("min"), bounds.at("max")};
}

double range_of(const StoredRun& run) { return bounds_in(run).second - bounds_in(run).first; }

bool is_on_bound(const StoredRun& run, Index row) {
  return parameter_at(run, row) <= bounds_in(run).first ||
         parameter_at(run, row) >= bounds_in(run).second;
}

bool is_near(double a, double b, double share) { return std::abs(a - b) <= share * std::abs(a); }

}  // namespace

std::vector<Origin> Exploration::own_points(std::size_t branch) const {
  std::vector<Origin> points;
  const auto& run = branches_[branch].run;
  if (!run) return points;
  const auto types = run->branch().texts("type");
  const auto halves = run->branch().texts(run->own_column("branch"));
  for (Index row = 0; row < std::ssize(types); ++row) {
    const bool sets_out =
        branches_[branch].is_switched && (row == 0 || halves[row] != halves[row - 1]);
    if (!types[row].empty() && !sets_out) points.push_back({branch, row});
  }
  return points;
}

void Exploration::add(std::optional<StoredRun> run, std::optional<Origin> origin) {
  branches_.push_back(
      {std::move(run), origin ? depth_of(origin->branch) + 1 : 0, origin.has_value()});
  if (branches_.back().depth >= depth_) return;
  for (const Origin& point : own_points(branches_.size() - 1)) {
    if (const std::string type = type_of(point); type == "BP" || type == "HB" || type == "PD")
      waiting_.push_back(point);
  }
}

std::vector<StoredRun> Exploration::runs() const {
  std::vector<StoredRun> all;
  for (const Branch& branch : branches_) {
    if (branch.run) all.push_back(*branch.run);
  }
  return all;
}

/// The largest in any measure of a field, relative to the largest size that this field has in
/// either run.
double Exploration::difference_of(const Origin& a, const Origin& b) const {
  double largest = 0;
  for (const std::string& field : run_of(a).fields()) {
    double size = 0;
    double gap = 0;
    for (const char* ending : {"_max", "_min", "_behind"}) {
      const Vector first = run_of(a).branch().numbers(run_of(a).own_column(field + ending));
      const Vector second = run_of(b).branch().numbers(run_of(b).own_column(field + ending));
      size = std::max({size, max_norm(first), max_norm(second)});
      // On a ring, where a train begins means nothing.
      if (ending != std::string_view("_behind") || !run_of(a).report().contains("periodic"))
        gap = std::max(gap, std::abs(first[a.row] - second[b.row]));
    }
    // A field that is zero in both runs has only what the solver left of it.
    constexpr double rounding = 1e-9;
    if (size > rounding) largest = std::max(largest, gap / size);
  }
  return largest;
}

bool Exploration::are_one(const Origin& a, const Origin& b) const {
  constexpr double share_of_range = 1e-4;
  constexpr double multiple_of_error = 3;
  double slack = share_of_range * range_of(run_of(a));
  for (const Origin& point : {a, b}) {
    for (const char* column : {"precision", "error"})
      slack += multiple_of_error * run_of(point).own_number(column, point.row).value_or(0);
  }
  const auto agree = [&](const char* column) {
    return is_near(run_of(a).own_number(column, a.row).value_or(0),
                   run_of(b).own_number(column, b.row).value_or(0), slack_of_measures);
  };
  const Vector first = run_of(a).branch().numbers("speed");
  const Vector second = run_of(b).branch().numbers("speed");
  const bool have_one_speed = run_of(a).report().contains("periodic") ||
                              std::abs(first[a.row] - second[b.row]) <=
                                  slack_of_measures * std::max(max_norm(first), max_norm(second));
  return std::abs(parameter_at(run_of(a), a.row) - parameter_at(run_of(b), b.row)) <= slack &&
         agree("period") && agree("frequency") && have_one_speed &&
         difference_of(a, b) <= slack_of_measures;
}

/// Modulated waves vanish at a Hopf point or a period doubling, and trains on a uniform state.
bool Exploration::fades_into(const Origin& end, const Origin& point) const {
  const StoredRun& run = run_of(end);
  const StoredRun& parent = run_of(point);
  if (is_on_bound(run, end.row) || difference_of(end, point) > slack_of_fading ||
      std::abs(parameter_at(run, end.row) - parameter_at(parent, point.row)) >
          slack_of_fading / 4 * range_of(run))
    return false;
  const auto period = run.own_number("period", end.row);
  if (!period) return run.report().contains("periodic");
  const double born =
      type_of(point) == "HB"
          ? 2 * std::numbers::pi / parent.own_number("frequency", point.row).value_or(0)
      : type_of(point) == "PD" ? 2 * parent.own_number("period", point.row).value_or(0)
                               : 0;
  return is_near(*period, born, slack_of_fading);
}

/// Two branches pass through a branch point. If both have been followed, it has no more to give.
bool Exploration::is_reached_otherwise(const Origin& point) const {
  for (std::size_t branch = 0; branch < branches_.size(); ++branch) {
    for (const Origin& other : own_points(branch)) {
      if (other.branch == point.branch && other.row == point.row) continue;
      const std::string type = type_of(other);
      if (type == "EP" && branch != point.branch && fades_into(other, point)) return true;
      // A Hopf point that is met twice is left from where it was met first.
      const bool counts =
          type == "BP" || std::pair(other.branch, other.row) < std::pair(point.branch, point.row);
      if (type == type_of(point) && counts && are_one(point, other)) return true;
    }
    // A side branch may also run back into the point that another has set out from.
    if (branches_[branch].is_switched && branches_[branch].run &&
        type_of({branch, 0}) == type_of(point) && are_one(point, {branch, 0}))
      return true;
  }
  return false;
}

std::optional<Origin> Exploration::next() {
  while (!waiting_.empty()) {
    const Origin point = waiting_.front();
    waiting_.erase(waiting_.begin());
    if (!is_reached_otherwise(point)) return point;
  }
  return std::nullopt;
}

std::vector<Origin> Exploration::special_points() const {
  std::vector<Origin> points;
  for (std::size_t branch = 0; branch < branches_.size(); ++branch) {
    for (const Origin& point : own_points(branch)) {
      const std::string type = type_of(point);
      const auto is_same = [&](const Origin& known) {
        return type != "EP" && known.branch != branch && type_of(known) == type &&
               are_one(known, point);
      };
      if (std::ranges::none_of(points, is_same)) points.push_back(point);
    }
  }
  return points;
}

std::vector<StoredRun> explored_runs(const Path& directory) {
  std::vector<StoredRun> runs;
  for (const Json& branch : read_report(directory).value("branches", Json::array())) {
    if (branch.value("points", 0) > 0)
      runs.emplace_back(directory / Path(branch.at("directory").get<std::string>()).filename());
  }
  return runs;
}

}  // namespace shiftback
