#include <shiftback/page/page.hpp>

#include <shiftback/figure/branch_figure.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>

namespace shiftback {

// From cmake/Embed.cmake.
extern const char* const page_html;
extern const char* const page_js;
extern const char* const chart_min_js;

namespace {

/// Marks the samples between two others that a line must pass to stay within `tolerance` of all.
void keep_bends(ConstSpan values, Index first, Index last, double tolerance,
                std::vector<bool>& kept) {
  for (;;) {
    Index worst = first;
    double largest = tolerance;
    const double slope = (values[last] - values[first]) / (last - first);
    for (Index i = first + 1; i < last; ++i) {
      const double gap = std::abs(values[first] + slope * (i - first) - values[i]);
      if (gap <= largest) continue;
      largest = gap;
      worst = i;
    }
    if (worst == first) return;
    kept[worst] = true;
    // Only the shorter part recurses, which bounds the depth.
    const bool left_is_shorter = worst - first < last - worst;
    keep_bends(values, left_is_shorter ? first : worst, left_is_shorter ? worst : last, tolerance,
               kept);
    (left_is_shorter ? first : last) = worst;
  }
}

/// As few pairs (x, value) as a screen can tell from the whole profile.
Json outline(ConstSpan x, ConstSpan values) {
  const auto [min, max] = std::ranges::minmax(values);
  std::vector<bool> kept(values.size());
  kept.front() = kept.back() = true;
  keep_bends(values, 0, std::ssize(values) - 1, 5e-4 * (max - min) + 1e-9 * std::abs(max), kept);
  const auto rounded = [](double value) {
    return parse_number(fmt::format("{:.6g}", value)).value_or(0);
  };
  Json pairs = Json::array();
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (kept[i]) pairs.push_back({rounded(x[i]), rounded(values[i])});
  }
  return pairs;
}

std::string for_the_shell(const std::string& word) {
  if (word.find_first_not_of(
          "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./:-") ==
      std::string::npos)
    return word;
  std::string inside = word;
  replace_all(inside, "'", R"('\'')");
  return "'" + inside + "'";
}

std::string restart_command(const StoredRun& run, const std::string& label,
                            const std::string& type) {
  const std::string start = for_the_shell(run.path().string() + ":" + label);
  if (type == "BP" || type == "PD") return "shiftback continue " + start + " --switch";
  if (type == "HB")
    return fmt::format(
        "shiftback continue {0} --switch\nshiftback continue {0} --track --vary NAME --to X",
        start);
  if (type == "LP") return "shiftback continue " + start + " --track --vary NAME --to X";
  return fmt::format("shiftback continue {} --vary {} --to X", start,
                     run.varied().empty() ? "NAME" : for_the_shell(run.varied()));
}

/// Every second instant of a period: the places, and for each instant the fields there.
Json animation_of(const Table& table, const std::vector<std::string>& fields) {
  const Vector times = table.numbers(table.names().front());
  const Index sites = std::ranges::count(times, times.front());
  const Vector x = table.numbers("x");
  std::vector<Vector> columns(fields.size());
  std::ranges::transform(fields, columns.begin(),
                         [&](const std::string& field) { return table.numbers(field); });
  Json frames = Json::array();
  for (Index first = 0; first + 2 * sites <= table.size(); first += 2 * sites) {
    Json frame = Json::array();
    for (const Vector& column : columns)
      frame.push_back(Vector(column.begin() + first, column.begin() + first + sites));
    frames.push_back(std::move(frame));
  }
  return {{"x", Vector(x.begin(), x.begin() + sites)}, {"frames", std::move(frames)}};
}

Json point_of(const StoredRun& run, Index row, const std::vector<std::vector<std::string>>& columns,
              const std::vector<std::string>& fields) {
  Json point{{"row", Json::array()}, {"profiles", Json::array()}};
  for (const auto& column : columns) {
    const auto number = parse_number(column[row]);
    point["row"].push_back(column[row].empty() ? Json()
                           : number            ? Json(*number)
                                               : Json(column[row]));
  }
  const Table profile = run.table(run.profile_path(row));
  const Vector x = profile.numbers("x");
  for (const std::string& field : fields)
    point["profiles"].push_back(outline(x, profile.numbers(field)));

  if (run.has(run.period_path(row)))
    point["animation"] = animation_of(run.table(run.period_path(row)), fields);
  // The last point may have a full report, which has more eigenvalues.
  Path spectrum = run.path() / "eigenvalues.csv";
  if (row + 1 < run.branch().size() || !run.has(spectrum))
    spectrum = run.path() / "spectra" / run.profile_path(row).filename();
  if (run.has(spectrum)) {
    const Table values = run.table(spectrum);
    const auto kinds = values.texts("kind");
    const std::string prefix = run.is_modulated(row) ? "multiplier_" : "";
    point["has_multipliers"] = !prefix.empty();
    point["spectrum"] = Json::array();
    for (Index k = 0; k < values.size(); ++k) {
      point["spectrum"].push_back({values.number(prefix + "re", k).value_or(0),
                                   values.number(prefix + "im", k).value_or(0), kinds[k]});
    }
  }
  return point;
}

/// Those of all runs, each once.
std::vector<std::string> columns_in(const std::vector<StoredRun>& runs) {
  std::vector<std::string> names;
  for (const StoredRun& run : runs) {
    for (const std::string& name : run.branch().names()) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  return names;
}

/// Adds the points and the warnings of a run, whose name is given only if there are several.
void add_run(Json& data, const StoredRun& run, const std::string& name) {
  const Table& branch = run.branch();
  auto warnings = run.report().value("warnings", std::vector<std::string>());
  if (!run.note("error").empty())
    warnings.push_back("The run did not finish: " + run.note("error"));
  for (const std::string& text : warnings)
    data["warnings"].push_back(name.empty() ? text : fmt::format("{}: {}", name, text));

  std::vector<std::vector<std::string>> columns;
  for (const std::string column : data["columns"])
    columns.push_back(branch.has(column) ? branch.texts(column)
                                         : std::vector<std::string>(branch.size()));
  const auto fields = run.fields();
  const auto labels = branch.texts("label");
  const auto types = branch.texts("type");
  for (Index row = 0; row < branch.size(); ++row) {
    Json point = point_of(run, row, columns, fields);
    point.update(
        {{"restart", restart_command(run, labels[row], types[row])}, {"run", data["runs"].size()}});
    data["points"].push_back(std::move(point));
  }
  data["runs"].push_back(name);
}

Json data_of(const std::vector<StoredRun>& runs) {
  const StoredRun& run = runs.front();
  const Axes axes = completed({}, runs);
  const auto columns = columns_in(runs);
  Json data{{"name", run.name()},
            {"varied", run.column_of(run.varied())},
            {"axes", {{"x", axes.x}, {"y", axes.y.front()}}},
            {"columns", columns},
            {"branch_column", run.own_column("branch")},
            {"fields", run.fields()},
            {"warnings", Json::array()},
            {"runs", Json::array()},
            {"logarithmic", Json::array()},
            {"settings", run.has(run.path() / "case.toml")
                             ? run.files().text("case.toml")
                             : "This run was made by a program, and has no case file."}};
  for (const StoredRun& one : runs)
    add_run(data, one, runs.size() > 1 ? weakly_canonical(one.path()).filename().string() : "");
  data["summary"] =
      run.varied().empty()
          ? "One wave"
          : fmt::format("{} points in {}; hover over the branch, and click to hold a point",
                        data["points"].size(), run.varied());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    Vector values;
    for (const Json& point : data["points"])
      values.push_back(point["row"][k].is_number() ? point["row"][k].get<double>() : 0);
    if (spans_decades(std::move(values))) data["logarithmic"].push_back(columns[k]);
  }
  return data;
}

}  // namespace

std::string format_page(const std::vector<StoredRun>& runs) {
  std::string data = data_of(runs).dump(-1, ' ', false, Json::error_handler_t::replace);
  replace_all(data, "<", "\\u003c");  // so that no name can end the script element
  std::string page = page_html;
  replace_all(page, "@SCRIPT@", page_js);
  replace_all(page, "@CHART@", chart_min_js);
  // The data go in last, since they could hold the other marks.
  return page.replace(page.find("@DATA@"), std::string_view("@DATA@").size(), data);
}

}  // namespace shiftback
