#include <shiftback/run/case_recording.hpp>

#include <shiftback/store/run_directory.hpp>

namespace shiftback {
namespace {

Recording::Options with_case(Recording::Options options, const CaseProblem& setup,
                             const Path& directory) {
  Json notes = Json::object();
  if (const Json chosen = setup.chosen_counts(); !chosen.empty()) notes["chosen"] = chosen;
  if (const Json start = setup.search_report(); !start.is_null()) notes["start"] = start;
  notes.update(Json::parse(options.notes));
  if (options.resume) {
    const Json earlier = read_report(directory);
    for (const char* key : {"arguments", "chosen"}) notes[key] = earlier.value(key, Json::object());
    if (earlier.contains("start")) notes["start"] = earlier["start"];
  }
  options.name = setup.given().name;
  options.notes = format_report(notes);
  return options;
}

}  // namespace

CaseRecording::CaseRecording(const CaseProblem& setup, const Path& directory,
                             const Options& options)
    : Recording(setup.problem(), directory, with_case(options, setup, directory)),
      setup_(setup),
      solved_for_(Json::parse(options.notes).value("solved_for", "")) {
  if (!options.resume) files().store(setup.given(), setup.problem().layout());
}

void CaseRecording::store_table(const std::string& name, std::string_view text) {
  files().write(name, text);
}

void CaseRecording::warn_of_lattice(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) warning(text);
  if (!texts.empty()) has_warned_of_lattice_ = true;
}

void CaseRecording::newton_iterate(int steps, double residual) {
  newton_residuals_.resize(steps);
  newton_residuals_.push_back(residual);
  Recording::newton_iterate(steps, residual);
}

bool CaseRecording::point(const BranchPoint& point) {
  const bool goes_on = Recording::point(point);
  // A parameter that is solved for may leave the range that was checked beforehand.
  if (!solved_for_.empty() && !has_warned_of_lattice_)
    warn_of_lattice(setup_.lattice_warnings({point.wave.parameters}));
  return goes_on;
}

}  // namespace shiftback
