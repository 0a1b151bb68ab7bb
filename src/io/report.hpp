#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/branch_point.hpp>

#include <nlohmann/json.hpp>

namespace shiftback {

using Json = nlohmann::ordered_json;

/// Of run.json and the files beside it.
inline constexpr int format_version = 1;

/// The members of run.json that describe a wave.
Json describe(const Layout& layout, const Wave& wave);

/// An entry of its list of special points.
Json describe(const BranchPoint& point);

/// As it is printed and stored.
std::string format_report(const Json& report);

}  // namespace shiftback
