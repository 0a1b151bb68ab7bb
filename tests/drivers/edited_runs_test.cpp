// Whatever is done to a file of a run, a command gives what it gives for the untouched run, or
// refuses and changes nothing.

#include "support/workspace.hpp"

#include <shiftback/text/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <regex>
#include <set>

namespace shiftback {
namespace {

namespace fs = std::filesystem;

using Lines = std::vector<std::string_view>;

Lines lines_of(std::string_view text) { return split(text.substr(0, text.size() - 1), '\n'); }
std::string text_of(const Lines& lines) { return fmt::format("{}\n", fmt::join(lines, "\n")); }

/// Nothing if the file is removed.
std::optional<std::string> edited(const std::string& edit, std::string text) {
  Lines lines = lines_of(text);
  if (edit == "sorted") {
    std::reverse(lines.begin() + 1, lines.end());
    return text_of(lines);
  }
  if (edit == "filtered") {
    lines.erase(lines.begin() + std::ssize(lines) / 2);
    return text_of(lines);
  }
  if (edit == "rounded") return std::regex_replace(text, std::regex(R"((\.\d\d)\d+)"), "$1");
  if (edit == "cut") return text.substr(0, text.size() * 2 / 3);
  if (edit == "removed") return std::nullopt;
  replace_all(text, ",", ";");
  replace_all(text, ".", ",");
  replace_all(text, "\n", "\r\n");
  return "\xef\xbb\xbf" + text;
}

class EditedRuns : public Workspace, public testing::WithParamInterface<std::string> {
 protected:
  using Contents = std::map<std::string, std::string>;

  struct Command {
    std::string line;
    std::string results;  ///< a pattern for the files that show what it did
  };

  Contents contents(const std::string& pattern) const {
    const std::regex wanted(pattern);
    Contents found;
    for (const auto& entry : fs::recursive_directory_iterator(path("work"))) {
      const std::string name = entry.path().lexically_relative(path("work"));
      if (entry.is_regular_file() && std::regex_match(name, wanted))
        found[name] = read_file(entry.path());
    }
    return found;
  }

  void copy_the_run() const {
    remove_all(path("work"));
    create_directory(path("work"));
    copy(path("untouched"), path("work/run"), fs::copy_options::recursive);
  }

  /// Without gnuplot, whose scripts and tables say all.
  int status_of(const Command& command) const {
    return shell("cd work && PATH= " SHIFTBACK_PROGRAM " " + command.line).status;
  }

  /// Returns the files whose edit made any command refuse.
  std::set<std::string> try_commands(const std::vector<std::string>& files) const {
    const std::vector<Command> commands{
        {"continue run --resume --max-steps 2 --no-figures", R"(run/(branch|points/\d+)\.csv)"},
        {"plot run", R"(run/(report\.html|.*\.gp|[^.]*\.csv))"},
        {"export run --format auto", R"(run/b\..*)"},
        {"solve run:last -o next --no-figures", "next/branch.csv"}};
    std::set<std::string> refused;
    for (const Command& command : commands) {
      copy_the_run();
      EXPECT_EQ(status_of(command), 0) << command.line;
      const Contents expected = contents(command.results);
      EXPECT_FALSE(expected.empty());
      for (const std::string& file : files) {
        SCOPED_TRACE(command.line + " with " + file);
        copy_the_run();
        const auto text = edited(GetParam(), read("work/run/" + file));
        remove(path("work/run/" + file));
        if (text) write("work/run/" + file, *text);
        const Contents before = contents(".*");
        const int status = status_of(command);
        EXPECT_THAT(status, testing::AnyOf(0, 2));
        EXPECT_TRUE(status == 0 ? contents(command.results) == expected : contents(".*") == before)
            << status;
        if (status != 0) refused.insert(file);
      }
    }
    return refused;
  }
};

TEST_P(EditedRuns, WithARecordEveryTableIsRebuilt) {
  report("solve nagumo --set lattice.dx=0.1 --set lattice.dt=0.016 -o first");
  report("continue first:1 --vary a --to 0.4 --max-steps 3 --stability --count 1 -o untouched");
  const auto refused =
      try_commands({"branch.csv", "points/1.csv", "points/4.csv", "spectra/2.csv",
                    "eigenvalues.csv", "far-field.csv", "eigenfunctions/1.csv", "guess.csv",
                    "run.json", ".record", "case.toml", "checkpoint.json"});
  EXPECT_THAT(refused, testing::IsSubsetOf({"case.toml", "checkpoint.json"}));
}

TEST_P(EditedRuns, WithoutOneNothingThatIsLostGoesUnnoticed) {
  copy(Path(SHIFTBACK_SOURCE_DIR) / "tests/fixtures/format-1", path("untouched"),
       fs::copy_options::recursive);
  const auto refused = try_commands({"branch.csv", "points/1.csv", "points/3.csv"});
  EXPECT_EQ(refused.size(), GetParam() == "sorted" || GetParam() == "semicolons" ? 0 : 3);
}

INSTANTIATE_TEST_SUITE_P(Edits, EditedRuns,
                         testing::Values("sorted", "filtered", "rounded", "semicolons", "cut",
                                         "removed"));

}  // namespace
}  // namespace shiftback
