#include <shiftback/file/files.hpp>

#include <gmock/gmock.h>

#include <map>
#include <regex>
#include <set>

namespace shiftback {
namespace {

/// From each name to those that it includes.
using Includes = std::map<std::string, std::set<std::string>>;

/// Of the library's files, each named by its path below shiftback/.
Includes includes_of_files() {
  const std::regex include(R"(#include (<shiftback/|")([^>"]*))");
  Includes all;
  for (const char* layer : {"src", "continuation"}) {
    const Path root = Path(SHIFTBACK_SOURCE_DIR) / layer / "shiftback";
    for (const auto& file : std::filesystem::recursive_directory_iterator(root)) {
      if (!file.is_regular_file()) continue;
      auto& included = all[relative(file.path(), root).string()];
      const std::string text = read_file(file.path());
      for (std::sregex_iterator match(text.begin(), text.end(), include), end; match != end;
           ++match)
        included.insert((*match)[2]);
    }
  }
  return all;
}

std::set<std::string> reached_from(const std::string& start, const Includes& includes) {
  std::set<std::string> reached;
  for (std::vector open{start}; !open.empty();) {
    const auto entry = includes.find(open.back());
    open.pop_back();
    if (entry == includes.end()) continue;
    for (const std::string& name : entry->second) {
      if (reached.insert(name).second) open.push_back(name);
    }
  }
  return reached;
}

TEST(Includes, EachIsAPathInTheTree) {
  const Includes files = includes_of_files();
  ASSERT_GT(files.size(), 100);
  for (const auto& [file, included] : files) {
    for (const std::string& name : included)
      EXPECT_TRUE(files.contains(name)) << file << ": " << name;
  }
}

TEST(Includes, NoFolderLeadsBackToItself) {
  const auto folder_of = [](const std::string& file) { return Path(file).parent_path().string(); };
  Includes folders;
  for (const auto& [file, included] : includes_of_files()) {
    for (const std::string& name : included) {
      if (folder_of(name) != folder_of(file)) folders[folder_of(file)].insert(folder_of(name));
    }
  }
  for (const auto& [folder, included] : folders)
    EXPECT_FALSE(reached_from(folder, folders).contains(folder)) << folder;
}

/// What shiftback.hpp reaches is what is installed.
TEST(Includes, EveryReleasedHeaderIsStillInstalled) {
  EXPECT_THAT(reached_from("shiftback.hpp", includes_of_files()),
              testing::IsSupersetOf({"algebra/band_matrix.hpp",
                                     "algebra/dense_matrix.hpp",
                                     "algebra/vector.hpp",
                                     "branch/follow.hpp",
                                     "branch/options.hpp",
                                     "coarse/description.hpp",
                                     "coarse/dispersion.hpp",
                                     "coarse/divisible_stepper.hpp",
                                     "coarse/function_stepper.hpp",
                                     "coarse/layout.hpp",
                                     "coarse/parameters.hpp",
                                     "coarse/stepper.hpp",
                                     "error/error.hpp",
                                     "model/settings.hpp",
                                     "parallel/partition.hpp",
                                     "parallel/ranks.hpp",
                                     "parallel/space.hpp",
                                     "result/branch_point.hpp",
                                     "result/checkpoint.hpp",
                                     "result/observer.hpp",
                                     "result/stability.hpp",
                                     "result/wave.hpp",
                                     "run/recording.hpp",
                                     "solver/gmres.hpp",
                                     "stability/analyse.hpp",
                                     "wave/problem.hpp",
                                     "wave/simulate.hpp",
                                     "wave/solve.hpp"}));
}

}  // namespace
}  // namespace shiftback
