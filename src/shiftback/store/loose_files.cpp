#include <shiftback/store/loose_files.hpp>

#include <shiftback/case/case_document.hpp>
#include <shiftback/file/table.hpp>
#include <shiftback/store/report.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

InputError lost(const Path& file, const std::string& what) {
  return {file.string(), what +
                             ", and the run has no record to rebuild it from; put back the "
                             "original, or repeat the run from its case.toml"};
}

/// With commas between the cells and points in the numbers, and in the order of the first column
/// where that is a count or x.
std::string as_written(const Path& file) {
  const std::string text = read_text(file, 4000);
  if (!text.ends_with('\n')) throw lost(file, "it is cut off");
  const std::string_view header = std::string_view(text).substr(0, text.find('\n'));
  const auto mark = header.find_first_of(";\t");
  const char separator = mark == std::string_view::npos ? ',' : header[mark];
  std::vector<std::string> lines;
  for (const std::string_view given : split(text, '\n')) {
    if (given.find_first_not_of(" ,;\t") == std::string_view::npos || given.starts_with('#'))
      continue;
    std::string& line = lines.emplace_back(given);
    std::erase(line, '"');
    if (separator == ',') continue;
    std::ranges::replace(line, ',', '.');
    std::ranges::replace(line, separator, ',');
  }
  if (lines.empty()) throw lost(file, "it is empty");
  if (lines.front().starts_with(',')) {  // pandas has added its index
    for (std::string& line : lines) line.erase(0, line.find(',') + 1);
  }
  const auto first_cell = [](std::string_view line) { return line.substr(0, line.find(',')); };
  if (const auto key = first_cell(lines.front());
      key == "point" || key == "x" || key == "index" || key == "time") {
    const auto place = [&](const std::string& line) {
      return parse_number(first_cell(line)).value_or(0);
    };
    if (!std::ranges::is_sorted(lines.begin() + 1, lines.end(), {}, place))
      std::ranges::stable_sort(lines.begin() + 1, lines.end(), {}, place);
  }
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

/// Spreadsheets keep fifteen digits, and no result feels the rest.
bool is_kept(std::optional<double> found, double value) {
  return found && std::abs(*found - value) <= 1e-14 * std::abs(value);
}

void require_count(const Table& table, const std::string& column, const Path& file, Index least) {
  const Vector counts = table.numbers(column);
  for (Index row = 0; row < std::max(table.size(), least); ++row) {
    if (row >= table.size() || counts[row] != row + 1)
      throw lost(file, fmt::format("its {} {} is missing", column, row + 1));
  }
}

void require_verdicts(const Table& branch, const Path& file) {
  constexpr std::array verdicts{Verdict::stable, Verdict::convectively_unstable, Verdict::marginal,
                                Verdict::unstable, Verdict::unknown};
  for (const std::string& word : branch.texts(branch.has("verdict_") ? "verdict_" : "verdict")) {
    if (std::ranges::none_of(verdicts, [&](Verdict verdict) { return name_of(verdict) == word; }))
      throw lost(file, fmt::format(R"("{}" is no verdict)", word));
  }
}

class LooseFiles : public RunFiles {
 public:
  explicit LooseFiles(Path directory) : directory_(std::move(directory)) {
    if (!exists(directory_ / "run.json"))
      throw InputError(directory_.string(), "this is no run directory: it has no run.json");
    report_ = parse_report(read_file(directory_ / "run.json"), directory_ / "run.json");
    // A departure has the report of the run that it was taken from.
    if (directory_.filename() == "departure") report_ = {{"points", 2}};
    const Path file = directory_ / "branch.csv";
    if (!exists(file) && report_.value("points", 0) > 0) throw lost(file, "it is missing");
    if (exists(file)) read_branch(file);
  }

  std::vector<std::string> names() const override {
    std::vector<std::string> all;
    for (const char* name : {"run.json", "case.toml", "guess.csv", "branch.csv", "track.csv",
                             "space-time.csv", "eigenvalues.csv", "far-field.csv", "bloch.csv",
                             "newton.csv", "gmres.csv", "lifting.csv", "matrices.csv"}) {
      if (has(name)) all.emplace_back(name);
    }
    for (Index label = 1; branch_ && label <= branch_->size(); ++label) {
      all.push_back(fmt::format("points/{}.csv", label));
      for (const char* folder : {"spectra", "periods"}) {
        if (const std::string name = fmt::format("{}/{}.csv", folder, label); has(name))
          all.push_back(name);
      }
    }
    for (int index = 1; has(fmt::format("eigenfunctions/{}.csv", index)); ++index)
      all.push_back(fmt::format("eigenfunctions/{}.csv", index));
    return all;
  }

  bool has(const std::string& name) const override { return exists(directory_ / name); }
  bool is_recorded() const override { return false; }

  std::string text(const std::string& name) const override {
    const Path file = directory_ / name;
    if (!has(name)) throw lost(file, "it is missing");
    if (file.extension() != ".csv") return read_text(file, 4000);
    std::string text = as_written(file);
    const Table table = Table::parse(text, file);
    if (table.names().front() == "index") require_count(table, "index", file, 0);
    if (name == "eigenvalues.csv") check_eigenvalues(table, file);
    if (name.starts_with("points/")) check_profile(table, file);
    return text;
  }

 private:
  void read_branch(const Path& file) {
    const Table& branch = branch_.emplace(Table::parse(as_written(file), file));
    if (!fmt::format("{}", fmt::join(branch.names(), ",")).starts_with("point,type,label,"))
      throw lost(file, "its first columns are no longer point, type and label");
    require_count(branch, "point", file, report_.value("points", 0));
    if (report_.value("has_verdicts", false)) require_verdicts(branch, file);
    for (const Json& point : report_.value("special_points", Json::array())) {
      const Index row = point.value("label", 0) - 1;
      if (row < 0 || row >= branch.size()) continue;
      Json values = point.at("parameters");
      values["speed"] = point.at("speed");
      for (const auto& [name, value] : values.items()) {
        if (!is_kept(branch.number(name, row), value))
          throw lost(file, fmt::format("its {} at point {} was rounded or changed", name, row + 1));
      }
    }
  }

  /// Its sites must be all of the lattice, and its extremes those of the branch to the last digit.
  void check_profile(const Table& profile, const Path& file) const {
    const Vector x = profile.numbers("x");
    const Index row = std::atoi(file.filename().c_str()) - 1;
    const Table& branch = branch_.value();
    if (x.size() < 2 || std::abs(x.back() / x.front() - (2.0 * x.size() - 1)) > 0.1 ||
        x.back() + 2 * x.front() < length_at(row).value_or(0))
      throw lost(file, "some of its sites are missing");
    if (branch.has("lattice_speed") && branch.has("speed_error")) return;  // it lists their limits
    if (report_.contains("period")) return;  // or those of a whole period
    for (const std::string& field : std::span(profile.names()).subspan(1)) {
      const auto [min, max] = std::ranges::minmax(profile.numbers(field));
      const auto listed = [&](const std::string& name) {
        return branch.number(branch.has(name + "_") ? name + "_" : name, row);
      };
      if (!is_kept(listed(field + "_min"), min) || !is_kept(listed(field + "_max"), max))
        throw lost(file,
                   "it no longer agrees with branch.csv, so one of them was rounded or changed");
    }
  }

  void check_eigenvalues(const Table& table, const Path& file) const {
    if (!report_.value("converged", false) || !report_.contains("stability")) return;
    Vector listed;
    for (const Json& value : report_["stability"].at("eigenvalues"))
      listed.push_back(value.at("re"));
    if (!std::ranges::equal(table.numbers("re"), listed, is_kept))
      throw lost(file, "it no longer agrees with run.json");
  }

  /// A table without a column for it has that of the case, or more.
  std::optional<double> length_at(Index row) const {
    const auto& names = branch_.value().names();
    const std::string column = branch_->has("length_") ? "length_" : "length";
    if (std::ranges::find(names, column) > std::ranges::find(names, "speed") &&
        branch_->has(column))
      return branch_->number(column, row);
    if (!has("case.toml")) return std::nullopt;
    CaseDocument document = CaseDocument::read(directory_ / "case.toml");
    const auto* entry = document.section("lattice").find("length");
    const double* const length = entry != nullptr ? std::get_if<double>(&entry->value) : nullptr;
    return length != nullptr ? std::optional(*length) : std::nullopt;
  }

  Path directory_;
  Json report_;
  std::optional<Table> branch_;
};

}  // namespace

std::shared_ptr<const RunFiles> loose_files(const Path& directory) {
  return std::make_shared<const LooseFiles>(directory);
}

}  // namespace shiftback
