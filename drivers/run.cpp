#include "run.hpp"

#include <shiftback/external/external_stepper.hpp>
#include <shiftback/figure/gnuplot.hpp>
#include <shiftback/lattice/lattice_stepper.hpp>
#include <shiftback/lattice/relaxation.hpp>
#include <shiftback/store/run_directory.hpp>
#include <shiftback/timing/timing.hpp>
#include <shiftback/wave/solve.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// Gives a SettingError of the job its place in the case.
void placing_errors(const Case& given, const std::function<void()>& job) {
  try {
    job();
  } catch (const SettingError& error) {
    throw InputError(given.document.place_of(error.key()), error.what());
  }
}

}  // namespace

void add_format_option(CommandLine& line) {
  line.option("format", "F1,F2", "the formats of the figures: svg (the default), png, pdf");
}

std::vector<std::string> figure_formats(const CommandLine& line) {
  auto formats = line.list("format");
  if (formats.empty()) formats.emplace_back("svg");
  check_formats(formats);
  return formats;
}

void Run::add_case_options(CommandLine& line) {
  line.option("set", "NAME=VALUE",
              "change a parameter (D=0.5), a setting (lattice.dx=0.05) or a key of a field "
              "(u.guess=...); may be repeated")
      .flag("allow-exec", "let the case run the program that it names as its stepper")
      .flag("json", "print one JSON object, and nothing else");
}

void Run::parse(CommandLine& line, const std::string& introduction) {
  add_case_options(line);
  line.option("output,o", "DIR", "the run directory; by default a new one under runs/")
      .flag("force", "replace the run that DIR holds")
      .flag("timing", "print where the time went")
      .flag("no-figures", "draw nothing, and write no report.html");
  add_format_option(line);
  line.parse(introduction + "\n" + start_help);
}

Run::Run(const CommandLine& line)
    : line_(line),
      formats_(figure_formats(line)),
      terminal_(line.has("json")),
      start_(read_start(line)),
      range_{given().parameters},
      problem_(build_stepper(), given().wave, given().solver) {
  placing_errors(given(), [&] { share_out(problem_); });
  start_.given.guess = problem_.layout().space().part_of(given().guess);
}

void Run::share_out(WaveProblem& problem) const {
  if (const Cluster* cluster = line_.cluster()) problem.split_over(*cluster);
}

std::shared_ptr<CoarseStepper> Run::build_stepper() {
  const Model& model = given().model;
  if (const auto& program = given().program) {
    if (!line_.has("allow-exec")) {
      throw InputError(
          given().document.place_of("stepper.command"),
          fmt::format(R"(this case runs the program "{}" in {}; if you trust it, add --allow-exec)",
                      fmt::join(program->command, " "), program->directory));
    }
    return stepper_on(model.grid, 1);
  }
  const CoarseSettings needed = default_step_counts(model, range_);
  coarse_ = given().coarse;
  for (const auto& [key, count] : {std::pair{"steps", &CoarseSettings::steps},
                                   std::pair{"lifting_steps", &CoarseSettings::lifting_steps}}) {
    if (coarse_.*count > 0) continue;
    coarse_.*count = std::max(needed.*count, start_.least_counts.*count);
    start_.given.document.section("coarse").set({key, static_cast<double>(coarse_.*count)});
    notes_["chosen"][key] = coarse_.*count;
  }
  return stepper_on(model.grid, 1);
}

std::shared_ptr<CoarseStepper> Run::stepper_on(Grid grid, double time_scale) const {
  Model model = given().model;
  model.grid = grid;
  model.dt *= time_scale;
  const auto& program = given().program;
  if (!program) return std::make_shared<LatticeStepper>(model, given().parameters, coarse_);
  return external_stepper(model.description(given().parameters, time_scale * program->duration),
                          *program);
}

void Run::cover(const std::string& parameter, Bounds bounds) {
  if (given().program) return;  // it knows its own limits
  constexpr int intervals = 32;
  for (int k = 0; k <= intervals; ++k) {
    const double value = std::lerp(bounds.min, bounds.max, static_cast<double>(k) / intervals);
    range_.push_back(given().parameters.with(parameter, value));
    check_parameters(given(), range_.back());
  }
  problem_.stepper = build_stepper();
  share_out(problem_);
  prepare(problem_, given().guess);
}

void Run::check_lattice(const std::vector<Parameters>& range) {
  if (lattice_is_doubted_ || given().program) return;
  for (const std::string& text : relaxation_warnings(given().model, coarse_, range)) {
    warning(text);
    lattice_is_doubted_ = true;
  }
}

void Run::check(const std::function<void()>& test) const {
  placing_errors(given(), [&] {
    prepare(problem_, given().guess);
    test();
  });
}

void Run::note(const std::string& key, const Json& value) {
  notes_[key] = value;
  if (recording_) recording_->annotate(key, format_report(value));
}

void Run::carry_out(const std::function<void()>& work, const std::string& varied) {
  /// Shows the warnings, its own among them.
  struct ShownRecording : Recording {
    using Recording::Recording;
    void warning(const std::string& text) override {
      Recording::warning(text);
      terminal->warn(text);
    }
    Terminal* terminal = nullptr;
  };

  varied_ = varied;
  const std::string stem = given().name + "-" + (varied.empty() ? line_.command() : varied);
  const bool resumes = line_.has("resume");
  const Path path = resumes ? Path(line_.operands().front())
                    : line_.has("output")
                        ? Path(line_.text("output"))
                        : Path(ranks().broadcast(RunDirectory::unused_path(stem), 0));
  notes_.update({{"command", line_.command()}, {"arguments", line_.arguments()}});
  if (resumes) {
    const Json earlier = read_report(path);
    for (const char* key : {"arguments", "chosen"})
      notes_[key] = earlier.value(key, Json::object());
  }
  auto recording = std::make_unique<ShownRecording>(
      problem_, path,
      Recording::Options{given().name, varied, line_.has("force"),
                         line_.has("no-figures") ? std::vector<std::string>{} : formats_, resumes,
                         format_report(notes_)});
  recording->terminal = &terminal_;
  recording_ = std::move(recording);
  if (!resumes) store_case(given(), problem_.layout(), directory());
  catch_interrupts();
  check_lattice(range_);
  try {
    work();
  } catch (const std::exception& error) {
    ranks().meet_after_failure(error.what());
    finish(error.what());
    throw ReportedFailure{std::current_exception()};
  }
  finish({});
}

void Run::show_timing() {
  const auto seconds = Timed::seconds();
  const double total = std::reduce(seconds.begin(), seconds.end());
  terminal_.say(fmt::format("\n{:16} {:>9} {:>6}", "activity", "seconds", "share"));
  Json json;
  for (std::size_t k = 0; k < seconds.size(); ++k) {
    terminal_.say(fmt::format("{:16} {:9.4f} {:5.0f}%", activity_names.at(k), seconds.at(k),
                              100 * seconds.at(k) / total));
    json[std::string(activity_names.at(k))] = seconds.at(k);
  }
  note("timing", json);
}

void Run::finish(const std::string& error) {
  const auto figures = recording_->finish(error);
  if (line_.has("timing")) show_timing();
  const std::string report = recording_->report();
  const Json cost = Json::parse(report)["cost"];
  terminal_.say(fmt::format("\n{} lattice steps, {} Newton and {} GMRES iterations, {:.2g} s",
                            cost["lattice_steps"].get<long>(),
                            cost["newton_iterations"].get<long>(),
                            cost["gmres_iterations"].get<long>(), cost["seconds"].get<double>()));
  terminal_.say("results in " + directory().string());
  for (const Path& file : figures) terminal_.say("  figure " + file.string());
  if (line_.has("json")) std::fputs(report.c_str(), stdout);
}

void Run::record(const Wave& wave, std::optional<Stability> stability) {
  terminal_.show_wave(problem_.layout(), wave);
  if (stability) terminal_.show_stability(*stability);
  recording_->record(wave, std::move(stability));
}

void Run::record(Stability stability) {
  terminal_.show_stability(stability);
  recording_->record(std::move(stability));
}

bool Run::point(const BranchPoint& point) {
  recording_->point(point);
  // A parameter that is solved for may leave the range that was checked beforehand.
  if (notes_.contains("solved_for")) check_lattice({point.wave.parameters});
  show(point);
  return true;
}

void Run::last_point_is(PointType type) {
  recording_->last_point_is(type);
  show(recording_->last().value());
}

void Run::show(const BranchPoint& point) {
  terminal_.show_point(problem_.layout(), {varied_, notes_.value("solved_for", "")}, point);
}

void Run::newton_iterate(int steps, double residual) {
  newton_residuals_.resize(steps);
  newton_residuals_.push_back(residual);
  recording_->newton_iterate(steps, residual);
  throw_if_interrupted(ranks());
}

void Run::linear_solve(int gmres_iterations) {
  recording_->linear_solve(gmres_iterations);
  throw_if_interrupted(ranks());
}

void Run::progress(double fraction) {
  terminal_.show_progress(fraction);
  throw_if_interrupted(ranks());
}

}  // namespace shiftback
