#include <shiftback/run/recording.hpp>

#include <shiftback/page/presentation.hpp>
#include <shiftback/run/stored_point.hpp>
#include <shiftback/store/checkpoint_file.hpp>
#include <shiftback/store/run_directory.hpp>
#include <shiftback/timing/timing.hpp>

#include <chrono>
#include <utility>

namespace shiftback {

using Clock = std::chrono::steady_clock;

void keep_own_parts(const WaveProblem& problem, Checkpoint& checkpoint) {
  const Space space = layout_of(checkpoint.point.wave, problem.layout()).space();
  for (Vector* values :
       {&checkpoint.point.wave.state, &checkpoint.tangent, &checkpoint.curvature}) {
    if (!values->empty()) *values = space.part_of(*values);
  }
  if (!checkpoint.anchor) return;
  keep_own_part(problem, checkpoint.anchor->wave);
  checkpoint.anchor->wave = on_its_mesh(checkpoint.anchor->wave);
}

struct Recording::State {
  State(WaveProblem problem, const Path& path, Options options)
      : problem(std::move(problem)),
        options(std::move(options)),
        directory(path,
                  this->options.resume    ? RunDirectory::Existing::keep
                  : this->options.replace ? RunDirectory::Existing::replace
                                          : RunDirectory::Existing::refuse,
                  ranks()) {}

  /// That of the last point.
  const Layout& layout() const { return last_layout; }
  const Ranks& ranks() const { return problem.layout().ranks(); }

  void set_last(const BranchPoint& point) {
    last = point;
    last_layout = layout_of(point.wave, last_layout);
  }

  WaveProblem problem;
  Options options;
  RunDirectory directory;
  std::optional<Checkpoint> resumed_from;
  std::optional<Checkpoint> unwritten;
  Clock::time_point checkpoint_is_due;

  long other_steps = 0;
  bool has_converged = false;
  std::optional<BranchPoint> last;
  Layout last_layout = problem.layout();
  Json special_points = Json::array();
  Json annotations = Json::object();
  std::vector<std::string> warnings;
  std::vector<Check> rejection;
  long newton_iterations = 0;
  long gmres_iterations = 0;
  double seconds = 0;
  Clock::time_point began = Clock::now();

  void note_time() { seconds = std::chrono::duration<double>(Clock::now() - began).count(); }
};

Recording::Recording(const WaveProblem& problem, const Path& directory, Options options) {
  check_formats(options.formats);
  state_ = std::make_unique<State>(problem, directory, std::move(options));
  state_->annotations = Json::parse(state_->options.notes);
  if (state_->options.resume) take_up();
  state_->directory.store_report(report());
}

/// What was stored after the checkpoint is dropped, since the step from there will find it again.
void Recording::take_up() {
  State& run = *state_;
  Json earlier;
  run.ranks().on_each([&] {
    earlier = read_report(directory());
    run.resumed_from = read_checkpoint(directory(), [&](const StoredRun& stored, Index row) {
      return whole_point(run.problem, stored, row);
    });
  });
  if (!run.resumed_from) {
    if (const std::string notice = run.directory.take_up(0); !notice.empty())
      run.warnings.push_back(notice);
    return;
  }
  keep_own_parts(run.problem, *run.resumed_from);
  BranchPoint& point = run.resumed_from->point;
  const bool was_last =
      point.label > 1 && (point.type == PointType::end || point.type == PointType::failure);
  if (was_last) point.type = PointType::regular;
  for (const Json& special : earlier.value("special_points", Json::array())) {
    if (special.value("label", 0) < point.label + (was_last ? 0 : 1))
      run.special_points.push_back(special);
  }
  for (const std::string& text : earlier.value("warnings", std::vector<std::string>())) {
    if (!text.starts_with("the branch stops after") && !text.starts_with("skipped ") &&
        !text.starts_with("tables of the run"))
      run.warnings.push_back(text);
  }
  const Json cost = earlier.value("cost", Json::object());
  run.other_steps = cost.value("lattice_steps", 0L);
  run.newton_iterations = cost.value("newton_iterations", 0L);
  run.gmres_iterations = cost.value("gmres_iterations", 0L);
  run.began -= std::chrono::microseconds(std::lround(1e6 * cost.value("seconds", 0.0)));
  run.set_last(point);
  if (const std::string notice = run.directory.take_up(point.label); !notice.empty())
    run.warnings.push_back(notice);
  run.directory.retype_last(point.type);
  point.wave = on_its_mesh(point.wave);
}

const std::optional<Checkpoint>& Recording::resumed_from() const { return state_->resumed_from; }
void Recording::count_steps(long microscopic_steps) { state_->other_steps += microscopic_steps; }

Recording::~Recording() = default;

const Layout& Recording::layout() const { return state_->layout(); }

RunDirectory& Recording::files() { return state_->directory; }
const std::vector<std::string>& Recording::warnings() const { return state_->warnings; }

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
    json.update(describe(run.layout(), run.last->wave));
    if (run.last->frequency) json["frequency"] = *run.last->frequency;
    if (run.last->criticality) json["criticality"] = name_of(*run.last->criticality);
    if (run.last->stability) json["stability"] = describe(*run.last->stability);
  }
  std::vector<Check> checks = run.rejection;
  if (checks.empty() && run.last) {
    checks = run.last->wave.checks;
    if (run.last->stability)
      std::ranges::copy(run.last->stability->checks, std::back_inserter(checks));
  }
  json["checks"] = describe(checks);
  json["cost"] = {{"lattice_steps", run.problem.microscopic_steps() + run.other_steps},
                  {"newton_iterations", run.newton_iterations},
                  {"gmres_iterations", run.gmres_iterations},
                  {"seconds", run.seconds}};
  if (run.problem.wave.is_periodic) json["periodic"] = true;
  if (run.ranks().count() > 1) json["ranks"] = run.ranks().count();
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
  store_progress();
  if (!run.last || run.options.formats.empty()) return {};
  const Timed timed(Activity::drawing);
  Drawn drawn;
  run.ranks().on_first([&] {
    drawn = present({StoredRun(directory())}, {}, directory(), run.options.formats,
                    Tables::just_written);
  });
  if (const std::string skipped = run.ranks().broadcast(drawn.skipped, 0); !skipped.empty()) {
    warning(skipped);
    run.directory.store_report(report());
  }
  return std::move(drawn.files);
}

void Recording::record(const Wave& wave, std::optional<Stability> stability) {
  Recording::point({.type = PointType::end, .wave = wave, .stability = stability});
  if (stability) record(std::move(*stability));
}

void Recording::record(Stability stability) {
  const Timed timed(Activity::storing);
  state_->directory.store(state_->layout(), stability);
  if (stability.verdict == Verdict::unknown)
    warning("the stability is unknown. " + stability.reason);
  state_->last.value().stability = std::move(stability);
}

bool Recording::point(const BranchPoint& point) {
  const Timed timed(Activity::storing);
  state_->set_last(point);
  state_->directory.store(
      state_->layout(), point,
      !state_->problem.stepper->whole_state(point.wave.parameters, Side::right));
  if (point.type != PointType::regular)
    state_->special_points.push_back(describe(state_->layout(), point));
  return true;
}

void Recording::last_point_is(PointType type) {
  state_->last.value().type = type;
  state_->directory.retype_last(type);
  state_->special_points.push_back(describe(state_->layout(), *state_->last));
}

void Recording::store_progress() {
  State& run = *state_;
  run.note_time();
  const auto checkpoint = std::exchange(run.unwritten, std::nullopt);
  run.directory.secure(
      report(), checkpoint ? std::optional(format_checkpoint(
                                 layout_of(checkpoint->point.wave, run.layout()), *checkpoint))
                           : std::nullopt);
}

/// A checkpoint can take longer to write than its step took. So after each, those are skipped that
/// come within 30 times as long; a resumed run takes their steps again.
void Recording::checkpoint(const Checkpoint& checkpoint) {
  const Timed timed(Activity::storing);
  State& run = *state_;
  run.unwritten = checkpoint;
  const auto began = Clock::now();
  if (!run.ranks().any(began >= run.checkpoint_is_due)) return;
  store_progress();
  run.checkpoint_is_due = Clock::now() + 30 * (Clock::now() - began);
}

void Recording::newton_iterate(int steps, double /*residual*/) {
  if (steps > 0) ++state_->newton_iterations;
}

void Recording::linear_solve(int gmres_iterations) { state_->gmres_iterations += gmres_iterations; }

void Recording::rejected(const std::vector<Check>& checks) { state_->rejection = checks; }

void Recording::warning(const std::string& text) {
  if (std::ranges::count(state_->warnings, text) == 0) state_->warnings.push_back(text);
}

BranchPoint load_point(const WaveProblem& problem, const Path& directory,
                       const std::string& label) {
  const StoredRun run(directory);
  return stored_point(problem, run, run.row_of(label));
}

}  // namespace shiftback
