#include <shiftback/run/recording.hpp>

#include <shiftback/figure/run_figures.hpp>
#include <shiftback/io/run_directory.hpp>

#include <chrono>

namespace shiftback {

struct Recording::State {
  std::shared_ptr<CoarseStepper> stepper;
  Options options;
  RunDirectory directory;

  bool has_converged = false;
  std::optional<BranchPoint> last;
  Json special_points = Json::array();
  Json annotations = Json::object();
  std::vector<std::string> warnings;
  long newton_iterations = 0;
  long gmres_iterations = 0;
  double seconds = 0;
  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();
};

Recording::Recording(const WaveProblem& problem, const Path& directory, Options options) {
  check_formats(options.formats);
  RunDirectory opened(directory, options.replace);
  state_ = std::make_unique<State>(State{problem.stepper, std::move(options), std::move(opened)});
  state_->directory.store_report(report());
}

Recording::~Recording() = default;

const Path& Recording::directory() const { return state_->directory.path(); }
const std::optional<BranchPoint>& Recording::last() const { return state_->last; }

void Recording::annotate(const std::string& key, const std::string& json) {
  state_->annotations[key] = Json::parse(json);
  state_->directory.store_report(report());
}

std::string Recording::report() const {
  const State& run = *state_;
  Json json{{"format_version", format_version},
            {"name", run.options.name},
            {"converged", run.has_converged}};
  if (run.last) {
    json.update(describe(run.stepper->layout(), run.last->wave));
    if (run.last->frequency) json["frequency"] = *run.last->frequency;
    if (run.last->stability) json["stability"] = describe(*run.last->stability);
  }
  json["cost"] = {{"lattice_steps", run.stepper->microscopic_steps()},
                  {"newton_iterations", run.newton_iterations},
                  {"gmres_iterations", run.gmres_iterations},
                  {"seconds", run.seconds}};
  if (!run.options.varied.empty()) json["varied"] = run.options.varied;
  json["points"] = run.last ? run.last->label : 0;
  json["special_points"] = run.special_points;
  json.update(run.annotations);
  json["warnings"] = run.warnings;
  json["directory"] = directory().string();
  return format_report(json);
}

std::vector<Path> Recording::finish(const std::string& error) {
  State& run = *state_;
  run.has_converged = error.empty();
  if (!error.empty()) run.annotations["error"] = error;
  run.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - run.began).count();
  run.directory.store_report(report());
  if (!run.last || run.options.formats.empty()) return {};
  Drawn drawn =
      draw(figures_of(StoredRun(directory()), {}, directory()), directory(), run.options.formats);
  if (!drawn.skipped.empty()) {
    warning(drawn.skipped);
    run.directory.store_report(report());
  }
  return std::move(drawn.files);
}

void Recording::record(const Wave& wave, std::optional<Stability> stability) {
  Recording::point({.type = PointType::end, .wave = wave, .stability = stability});
  if (stability) record(std::move(*stability));
}

void Recording::record(Stability stability) {
  state_->directory.store(state_->stepper->layout(), stability);
  if (stability.verdict == Verdict::unknown)
    warning("the stability is unknown. " + stability.reason);
  state_->last.value().stability = std::move(stability);
}

bool Recording::point(const BranchPoint& point) {
  state_->directory.store(state_->stepper->layout(), point);
  state_->last = point;
  if (point.type != PointType::regular) state_->special_points.push_back(describe(point));
  return true;
}

void Recording::newton_iterate(int steps, double /*residual*/) {
  if (steps > 0) ++state_->newton_iterations;
}

void Recording::linear_solve(int gmres_iterations) { state_->gmres_iterations += gmres_iterations; }

void Recording::warning(const std::string& text) { state_->warnings.push_back(text); }

BranchPoint load_point(const WaveProblem& problem, const Path& directory,
                       const std::string& label) {
  const StoredRun run(directory);
  return run.point_at(run.row_of(label), problem.layout(), problem.parameters);
}

}  // namespace shiftback
