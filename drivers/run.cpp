#include "run.hpp"

#include <shiftback/figure/run_figures.hpp>
#include <shiftback/lattice/lattice_stepper.hpp>
#include <shiftback/lattice/relaxation.hpp>

#include <fmt/format.h>

namespace shiftback {

void add_format_option(CommandLine& line) {
  line.option("format", "F1,F2", "the formats of the figures: svg (the default), png, pdf");
}

std::vector<std::string> figure_formats(const CommandLine& line) {
  auto formats = line.list("format");
  if (formats.empty()) formats.emplace_back("svg");
  check_formats(formats);
  return formats;
}

void Run::parse(CommandLine& line, const std::string& introduction) {
  line.option("set", "NAME=VALUE",
              "change a parameter (D=0.5), a setting (lattice.dx=0.05) or a key of a field "
              "(u.guess=...); may be repeated")
      .option("output,o", "DIR", "the run directory; by default a new one under runs/")
      .flag("force", "replace the run that DIR holds")
      .flag("json", "print one JSON object, and nothing else")
      .flag("no-figures", "draw nothing");
  add_format_option(line);
  line.parse(introduction + "\n" + start_help);
}

Run::Run(const CommandLine& line)
    : line_(line),
      formats_(figure_formats(line)),
      terminal_(line.has("json")),
      start_(read_start(line)) {
  range_.push_back(given().parameters);
  build_problem();
}

void Run::build_problem() {
  const Model& model = given().model;
  const CoarseSettings needed = default_step_counts(model, range_);
  coarse_ = given().coarse;
  for (const auto& [key, count] : {std::pair{"steps", &CoarseSettings::steps},
                                   std::pair{"lifting_steps", &CoarseSettings::lifting_steps}}) {
    if (coarse_.*count > 0) continue;
    coarse_.*count = std::max(needed.*count, start_.least_counts.*count);
    start_.given.document.section("coarse").set({key, static_cast<double>(coarse_.*count)});
    extras_["chosen"][key] = coarse_.*count;
  }
  problem_ = {.stepper = std::make_shared<LatticeStepper>(model, coarse_),
              .parameters = given().parameters,
              .ahead = [&model](const Parameters& parameters) { return model.ahead(parameters); },
              .wave = given().wave,
              .solver = given().solver};
}

void Run::cover(const std::string& parameter, Bounds bounds) {
  constexpr int intervals = 32;
  for (int k = 0; k <= intervals; ++k) {
    const double value = std::lerp(bounds.min, bounds.max, static_cast<double>(k) / intervals);
    range_.push_back(given().parameters.with(parameter, value));
    check_parameters(given(), range_.back());
  }
  build_problem();
}

void Run::check_lattice(const std::vector<Parameters>& range) {
  if (lattice_is_doubted_) return;
  for (const std::string& text : relaxation_warnings(given().model, coarse_, range)) {
    warning(text);
    lattice_is_doubted_ = true;
  }
}

void Run::check(const std::function<void()>& test) const {
  try {
    test();
  } catch (const SettingError& error) {
    throw InputError(given().document.place_of(error.key()), error.what());
  }
}

void Run::carry_out(const std::function<void()>& work, const std::string& varied) {
  varied_ = varied;
  const std::string stem = given().name + "-" + (varied.empty() ? line_.command() : varied);
  directory_.emplace(
      line_.has("output") ? Path(line_.text("output")) : RunDirectory::unused_path(stem),
      line_.has("force"));
  directory_->store_report(report(false));
  directory_->store(given());
  catch_interrupts();
  check_lattice(range_);
  try {
    work();
  } catch (const std::exception& error) {
    extras_["error"] = error.what();
    finish(false);
    throw ReportedFailure{std::current_exception()};
  }
  finish(true);
}

Json Run::report(bool converged) const {
  Json json{{"format_version", format_version},
            {"name", given().name},
            {"command", line_.command()},
            {"arguments", line_.arguments()},
            {"converged", converged}};
  if (last_) json.update(describe(problem_.layout(), last_->wave));
  if (last_ && last_->frequency) json["frequency"] = *last_->frequency;
  if (last_ && last_->stability) json["stability"] = describe(*last_->stability);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began_;
  json["cost"] = {{"lattice_steps", problem_.stepper->microscopic_steps()},
                  {"newton_iterations", newton_iterations_},
                  {"gmres_iterations", gmres_iterations_},
                  {"seconds", elapsed.count()}};
  if (!varied_.empty()) json["varied"] = varied_;
  json["points"] = last_ ? last_->label : 0;
  json["special_points"] = special_points_;
  json.update(extras_);
  json["warnings"] = warnings_;
  json["directory"] = directory().string();
  return json;
}

void Run::finish(bool converged) {
  Json json = report(converged);
  directory_->store_report(json);
  terminal_.say(fmt::format("\n{} lattice steps, {} Newton and {} GMRES iterations, {:.2g} s",
                            problem_.stepper->microscopic_steps(), newton_iterations_,
                            gmres_iterations_, json["cost"]["seconds"].get<double>()));
  terminal_.say("results in " + directory().string());
  if (last_ && !line_.has("no-figures")) {
    const Drawn drawn =
        draw(figures_of(StoredRun(directory()), {}, directory()), directory(), formats_);
    for (const Path& file : drawn.files) terminal_.say("  figure " + file.string());
    if (!drawn.skipped.empty()) {
      warning(drawn.skipped);
      json["warnings"] = warnings_;
      directory_->store_report(json);
    }
  }
  if (line_.has("json")) std::fputs(format_report(json).c_str(), stdout);
}

void Run::record(const Wave& wave, std::optional<Stability> stability) {
  last_ = {.type = PointType::end, .wave = wave, .stability = stability};
  directory_->store(problem_.layout(), *last_);
  special_points_.push_back(describe(*last_));
  terminal_.show_wave(problem_.layout(), wave);
  if (stability) record(std::move(*stability));
}

void Run::record(Stability stability) {
  directory_->store(problem_.layout(), stability);
  terminal_.show_stability(stability);
  if (stability.verdict == Verdict::unknown)
    warning("the stability is unknown. " + stability.reason);
  last_.value().stability = std::move(stability);
}

bool Run::point(const BranchPoint& point) {
  directory_->store(problem_.layout(), point);
  last_ = point;
  if (point.type != PointType::regular) special_points_.push_back(describe(point));
  // A parameter that is solved for may leave the range that was checked beforehand.
  const std::string solved = extras_.value("solved_for", "");
  if (!solved.empty()) check_lattice({point.wave.parameters});
  terminal_.show_point(problem_.layout(), {varied_, solved}, point);
  return true;
}

void Run::newton_iterate(int steps, double residual) {
  newton_residuals_.resize(steps);
  newton_residuals_.push_back(residual);
  if (steps > 0) ++newton_iterations_;
  throw_if_interrupted();
}

void Run::linear_solve(int gmres_iterations) {
  gmres_iterations_ += gmres_iterations;
  throw_if_interrupted();
}

void Run::progress(double fraction) {
  terminal_.show_progress(fraction);
  throw_if_interrupted();
}

void Run::warning(const std::string& text) {
  warnings_.push_back(text);
  terminal_.warn(text);
}

}  // namespace shiftback
