#include "commands.hpp"
#include "run.hpp"

#include <shiftback/far/critical_speed.hpp>
#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/lattice/relaxation.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

void describe_lattice(Run& run, Json& json) {
  const Case& given = run.given();
  const Layout& layout = run.problem().layout();
  json.update({{"sites", layout.grid.sites},
               {"unknowns", layout.size()},
               {"coarse_time_step", run.problem().stepper->duration()}});
  run.terminal().say(
      fmt::format("sites           {} ({} unknowns)", layout.grid.sites, layout.size()));
  if (given.program) return;
  const CoarseSettings& coarse = run.coarse();
  json.update({{"steps", coarse.steps}, {"lifting_steps", coarse.lifting_steps}});
  run.terminal().say(
      fmt::format("coarse step     {} lattice steps and {} constrained runs, time {:.6g}",
                  coarse.steps, coarse.lifting_steps, run.problem().stepper->duration()));
  const Vector rates = relaxation_rates(given.model, given.parameters);
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (!layout.fields[f].diffuses) continue;
    json["fields"][layout.fields[f].name]["omega"] = rates[f];
    run.terminal().say(
        fmt::format("omega           {:.6g} for {}", rates[f], layout.fields[f].name));
  }
  for (const std::string& text : relaxation_warnings(given.model, coarse, {given.parameters}))
    json["warnings"].push_back(text);
}

void describe_far_field(Run& run, Json& json) {
  const WaveProblem& problem = run.problem();
  const Layout& layout = problem.layout();
  for (const auto& [side, values] : {std::pair{"ahead", problem.ahead(problem.parameters)},
                                     std::pair{"behind", layout.values_at(run.given().guess, 0)}}) {
    std::vector<std::string> parts;
    for (Index f = 0; f < layout.field_count(); ++f) {
      json["fields"][layout.fields[f].name][side] = values[f];
      parts.push_back(fmt::format("{} = {:.6g}", layout.fields[f].name, values[f]));
    }
    const double growth =
        problem.stepper->dispersion(problem.parameters, values).rates(0).front().real();
    json[fmt::format("growth_{}", side)] = growth;
    run.terminal().say(fmt::format("{:16}{}{}; disturbances grow at the rate {:.4g}", side,
                                   fmt::join(parts, ", "),
                                   side == std::string("behind") ? " in the guess" : "", growth));
  }
  if (const auto spreading = steady_spreading(problem, problem.parameters)) {
    json["critical_speed"] = spreading->speed;
    run.terminal().say(fmt::format("critical speed  {:.9g}, with a tail exp(-{:.4g} x)",
                                   spreading->speed, spreading->decay));
  }
}

}  // namespace

void check_command(CommandLine& line) {
  Run::add_case_options(line);
  line.parse(std::string(R"(Usage: shiftback check START [options]

Validates a case without solving it, and prints what it implies.

)") + start_help);
  Run run(line);
  run.check();
  Json json{
      {"format_version", format_version}, {"name", run.given().name}, {"warnings", Json::array()}};
  describe_lattice(run, json);
  if (run.problem().wave.has_far_field()) describe_far_field(run, json);
  for (const Warning& warning :
       kind_of(run.problem())
           .profile_warnings(run.problem(),
                             {.state = run.given().guess, .parameters = run.given().parameters})) {
    json["warnings"].push_back("judging by the guess, " + warning.text);
  }
  for (const Json& text : json["warnings"]) run.terminal().warn(text);
  if (line.has("json")) fmt::print("{}", format_report(json));
}

}  // namespace shiftback
