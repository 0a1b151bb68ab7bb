#include "resume.hpp"

#include <shiftback/store/stored_run.hpp>

#include <fmt/format.h>

namespace shiftback {

Json branch_definition(const CommandLine& line) {
  Json definition = Json::object();
  for (const char* name :
       {"vary", "to", "at", "min", "max", "step", "max-steps", "stop-at", "switch", "track",
        "track-min", "track-max", "stability", "count", "weight", "format"}) {
    if (line.has(name)) definition[name] = line.all(name);
  }
  return definition;
}

namespace {

/// Puts the new bounds among the stored options. On a resumed run, --to only moves the bound on its
/// side. An end that is now passed stays a point of the branch.
void widen(Json& stored, const Json& report, CommandLine& line) {
  const Json bounds = report.value("bounds", Json::object());
  if (bounds.empty() || report.value("points", 0) == 0) return;
  const std::string varied = report.at("varied");
  const double last = varied == "speed" ? report.at("speed") : report.at("parameters").at(varied);
  const auto as_option = [](double value) { return std::vector{fmt::format("{}", value)}; };
  double min = bounds.at("min");
  double max = bounds.at("max");
  const bool was_on_bound = last == min || last == max;
  if (line.has("to")) {
    const double to = line.number("to");
    if (to == last) {
      line.replace("to", stored.value("to", as_option(to)));
      return;
    }
    if ((last == max && to < last) || (last == min && to > last)) {
      throw InputError(
          fmt::format("the branch ended at {} = {} and leads away from {}; to turn back, start a "
                      "new run from its last point",
                      varied, last, to));
    }
    (to < last ? min : max) = to;
    if (stored.contains("to")) line.replace("to", stored["to"]);
  }
  stored["min"] = as_option(min);
  stored["max"] = as_option(max);
  stored.erase("stop-at");
  auto at = stored.value("at", std::vector<std::string>());
  std::ranges::copy(line.all("at"), std::back_inserter(at));
  if (was_on_bound) at.push_back(as_option(last).front());
  line.replace("at", at);
}

}  // namespace

void inherit_branch_definition(CommandLine& line) {
  const Path directory = line.only_operand("DIR");
  for (const char* name : {"set", "accuracy", "calls", "output", "force", "switch", "track"}) {
    if (!line.has(name)) continue;
    throw InputError(
        fmt::format("--resume goes on with the run as it is, so it takes no --{}; for a new run, "
                    "start from {}:last",
                    name, directory.string()));
  }
  const Json report = read_report(directory);
  if (report.contains("branches"))
    throw InputError(directory.string(),
                     "this is an exploration; resume it with explore, or name one of its branches");
  Json stored = report.value("branch_options", Json::object());
  if (stored.empty())
    throw InputError(directory.string(),
                     "this run is no branch of the continue command, so it cannot be resumed");
  if (line.has("vary") && line.text("vary") != report.value("varied", "")) {
    throw InputError(fmt::format("this run varies {}; for another parameter, start from {}:last",
                                 report.value("varied", ""), directory.string()));
  }
  const bool had_stability = report.value("has_verdicts", false);
  if (line.has("stability") && !had_stability) {
    throw InputError(
        "this run began without --stability, so its points would not all have verdicts; start a "
        "new run");
  }
  if (had_stability) stored["stability"] = Json::array();
  if (line.has("to") || line.has("min") || line.has("max")) widen(stored, report, line);
  if (report.value("converged", false)) stored.erase("max-steps");
  for (const auto& [name, values] : stored.items())
    line.inherit(name, values.get<std::vector<std::string>>());
}

}  // namespace shiftback
