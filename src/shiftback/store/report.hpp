#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/branch_point.hpp>

#include <filesystem>
#include <nlohmann/json.hpp>

namespace shiftback {

using Json = nlohmann::ordered_json;

/// Of run.json and the files beside it.
inline constexpr int format_version = 1;

/// branch.csv has columns for this many point eigenvalues, a pair counting once.
inline constexpr std::size_t leading_eigenvalues = 3;

/// The members of run.json that describe a wave.
Json describe(const Layout& layout, const Wave& wave);

/// Its member "stability".
Json describe(const Stability& stability);
Json describe(const std::vector<Check>& checks);

/// An entry of its list of special points.
Json describe(const Layout& layout, const BranchPoint& point);

/// The text of a run.json. Throws InputError if it is damaged, or of a later format.
Json parse_report(const std::string& text, const std::filesystem::path& path);

/// As it is printed and stored.
std::string format_report(const Json& report);

}  // namespace shiftback
