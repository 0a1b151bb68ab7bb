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
  if (type == "BP") return "shiftback continue " + start + " --switch";
  if (type == "LP" || type == "HB")
    return "shiftback continue " + start + " --track --vary NAME --to X";
  return fmt::format("shiftback continue {} --vary {} --to X", start,
                     run.varied().empty() ? "NAME" : for_the_shell(run.varied()));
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

  // The last point may have a full report, which has more eigenvalues.
  Path spectrum = run.path() / "eigenvalues.csv";
  if (row + 1 < run.branch().size() || !run.has(spectrum))
    spectrum = run.path() / "spectra" / run.profile_path(row).filename();
  if (run.has(spectrum)) {
    const Table values = run.table(spectrum);
    const auto kinds = values.texts("kind");
    point["spectrum"] = Json::array();
    for (Index k = 0; k < values.size(); ++k) {
      point["spectrum"].push_back(
          {values.number("re", k).value_or(0), values.number("im", k).value_or(0), kinds[k]});
    }
  }
  return point;
}

Json data_of(const StoredRun& run) {
  const Table& branch = run.branch();
  const Axes axes = completed({}, run);
  const auto fields = run.fields();
  const Path settings = run.path() / "case.toml";
  Json data{
      {"name", run.name()},
      {"summary",
       run.varied().empty()
           ? "One wave"
           : fmt::format("{} points in {}; hover over the branch, and click to hold a point",
                         branch.size(), run.varied())},
      {"varied", run.column_of(run.varied())},
      {"axes", {{"x", axes.x}, {"y", axes.y.front()}}},
      {"columns", branch.names()},
      {"branch_column", run.own_column("branch")},
      {"fields", fields},
      {"warnings", run.report().value("warnings", Json::array())},
      {"settings", run.has(settings) ? run.files().text("case.toml")
                                     : "This run was made by a program, and has no case file."}};
  if (!run.note("error").empty())
    data["warnings"].push_back("The run did not finish: " + run.note("error"));
  std::vector<std::vector<std::string>> columns;
  data["logarithmic"] = Json::array();
  for (const std::string& name : branch.names()) {
    columns.push_back(branch.texts(name));
    Vector values;
    for (const std::string& cell : columns.back()) values.push_back(parse_number(cell).value_or(0));
    if (spans_decades(std::move(values))) data["logarithmic"].push_back(name);
  }
  const auto labels = branch.texts("label");
  const auto types = branch.texts("type");
  for (Index row = 0; row < branch.size(); ++row) {
    data["points"].push_back(point_of(run, row, columns, fields));
    data["points"].back()["restart"] = restart_command(run, labels[row], types[row]);
  }
  return data;
}

}  // namespace

std::string format_page(const StoredRun& run) {
  std::string data = data_of(run).dump(-1, ' ', false, Json::error_handler_t::replace);
  replace_all(data, "<", "\\u003c");  // so that no name can end the script element
  std::string page = page_html;
  replace_all(page, "@SCRIPT@", page_js);
  replace_all(page, "@CHART@", chart_min_js);
  // The data go in last, since they could hold the other marks.
  return page.replace(page.find("@DATA@"), std::string_view("@DATA@").size(), data);
}

}  // namespace shiftback
