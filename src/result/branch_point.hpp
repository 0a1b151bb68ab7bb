#pragma once

#include <shiftback/result/stability.hpp>
#include <shiftback/result/wave.hpp>

#include <array>
#include <string_view>

namespace shiftback {

enum class PointType { regular, end, requested, fold, critical_speed, failure };

/// The two letters of a type in tables and diagrams: AUTO's, where AUTO has any.
inline std::string_view code_of(PointType type) {
  constexpr std::array codes{"", "EP", "UZ", "LP", "CS", "MX"};
  return codes.at(static_cast<std::size_t>(type));
}

struct BranchPoint {
  int label = 1;  ///< its number along the branch
  PointType type = PointType::regular;
  Wave wave;
  std::optional<Stability> stability;
};

}  // namespace shiftback
