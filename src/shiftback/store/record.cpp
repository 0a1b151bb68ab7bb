#include <shiftback/store/record.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/profile/profile_table.hpp>

#include <numeric>

namespace shiftback {
namespace {

/// A record may come from a stranger, and must not name a file outside its directory.
bool stays_inside(const Path& name) {
  return name.is_relative() &&
         std::ranges::none_of(name,
                              [](const Path& part) { return part.string().starts_with('.'); }) &&
         (name.extension() == ".csv" || name == "run.json" || name == "case.toml");
}

}  // namespace

bool is_outdated(const std::string& name, int points) {
  const Path file(name);
  if (file.extension() != ".csv" || file.stem().has_extension())
    return false;  // as an edited copy has
  if (file.parent_path() == "points" || file.parent_path() == "spectra" ||
      file.parent_path() == "periods")
    return std::atoi(file.filename().c_str()) > points;
  return name == "eigenvalues.csv" || name == "far-field.csv" || name == "bloch.csv" ||
         file.parent_path() == "eigenfunctions";
}

RecordedFiles::RecordedFiles(const Path& directory) : journal_(directory / record_name) {
  for (const Journal::Entry& entry : journal_.entries()) {
    if (entry.name == record_entry::row || entry.name == record_entry::last_row) {
      if (entry.name == record_entry::last_row && !lines_.empty()) lines_.pop_back();
      lines_.push_back(journal_.read(entry));
      most_points_ = std::max(most_points_, static_cast<int>(lines_.size()) - 1);
    } else if (entry.name == record_entry::keep) {
      const int points = std::atoi(journal_.read(entry).c_str());
      lines_.resize(points > 0 ? std::min<std::size_t>(points + 1, lines_.size()) : 0);
      std::erase_if(files_, [&](const auto& file) { return is_outdated(file.first, points); });
    } else {
      const std::string name = entry.name.substr(
          entry.name.starts_with(record_entry::packed) ? record_entry::packed.size() : 0);
      if (stays_inside(name)) files_.insert_or_assign(name, entry);
    }
  }
  if (lines_.size() == 1) lines_.clear();
}

std::vector<std::string> RecordedFiles::names() const {
  std::vector<std::string> all;
  for (const auto& [name, entry] : files_) all.push_back(name);
  if (!lines_.empty()) all.emplace_back("branch.csv");
  return all;
}

bool RecordedFiles::has(const std::string& name) const {
  return name == "branch.csv" ? !lines_.empty() : files_.contains(name);
}

std::string RecordedFiles::text(const std::string& name) const {
  if (!has(name))
    throw InputError((journal_.path().parent_path() / name).string(),
                     "the run never wrote this file");
  if (name == "branch.csv") return std::accumulate(lines_.begin(), lines_.end(), std::string());
  const Journal::Entry& entry = files_.at(name);
  return entry.name == name ? journal_.read(entry) : unpack_profile(journal_.read(entry));
}

}  // namespace shiftback
