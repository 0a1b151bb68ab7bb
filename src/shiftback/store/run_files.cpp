#include <shiftback/store/run_files.hpp>

#include <shiftback/store/loose_files.hpp>
#include <shiftback/store/record.hpp>
#include <shiftback/store/report.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

/// Whether run.json shows that there was more than the record has. It is written after the record,
/// so a kill cannot cause that.
bool falls_short(const RecordedFiles& record, const Path& directory) {
  if (!record.has("run.json")) return true;
  if (!is_regular_file(directory / "run.json")) return false;
  const std::string text = read_file(directory / "run.json");
  const Json report = Json::parse(text, nullptr, false);
  if (!report.is_object() || !report.contains("points")) return false;
  const std::string recorded = record.text("run.json");
  // A release that knows no record has put another run in its place.
  const auto differs = [&](const char* name) {
    return record.has(name) && exists(directory / name) &&
           read_file(directory / name) != record.text(name);
  };
  if (report.value("arguments", Json()) != Json::parse(recorded).value("arguments", Json()) &&
      differs("case.toml"))
    return true;
  return record.has_damaged_end()
             ? text != recorded
             : report["points"] >
                   std::max<Json>(record.most_points(), Json::parse(recorded)["points"]);
}

/// As a crash leaves a table: empty, or a row short.
bool is_unfinished(std::string_view found, std::string_view text) {
  return found.empty() ||
         (text.starts_with(found) && std::ranges::count(text.substr(found.size()), '\n') <= 1);
}

/// branch.edited.csv, branch.edited-2.csv, ...
Path name_for_edited(const Path& file) {
  for (int number = 1;; ++number) {
    Path other = file;
    other.replace_extension((number == 1 ? "edited" : fmt::format("edited-{}", number)) +
                            file.extension().string());
    if (!exists(other)) return other;
  }
}

}  // namespace

std::shared_ptr<const RunFiles> RunFiles::open(const Path& directory) {
  auto record = std::make_shared<const RecordedFiles>(directory);
  if (!falls_short(*record, directory)) return record;
  return loose_files(directory);
}

std::string restore_files(const RunFiles& files, const Path& directory) {
  std::vector<std::string> changed;
  for (const std::string& name : files.names()) {
    const std::string text = files.text(name);
    // The case may be edited on purpose, and is checked when it is read.
    if (!exists(directory / name) || (name != "case.toml" && read_file(directory / name) != text))
      changed.push_back(name);
  }
  std::vector<std::string> kept;
  for (const std::string& name : changed) {
    const Path file = directory / name;
    const std::string text = files.text(name);
    if (exists(file) && name != "run.json" && !is_unfinished(read_file(file), text)) {
      const Path other = name_for_edited(file);
      copy_file(file, other);
      kept.push_back(other.string());
    }
    write_file(file, text);
  }
  if (kept.empty()) return {};
  return fmt::format(
      "tables of the run had been edited, and were written again; the edited ones are kept as {}",
      fmt::join(kept, ", "));
}

}  // namespace shiftback
