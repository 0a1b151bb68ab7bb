#pragma once

#include <shiftback/result/stability.hpp>
#include <shiftback/result/wave.hpp>

#include <array>
#include <string_view>

namespace shiftback {

enum class PointType {
  regular,
  end,
  requested,
  fold,
  hopf,
  branch,
  critical_speed,
  pushed_to_pulled,
  failure,
  sideband,
  period_doubling,
  torus,
  cusp,
  bogdanov_takens,
  generalised_hopf,
  zero_hopf,
  double_hopf
};

inline bool is_bifurcation(PointType type) {
  return type == PointType::fold || type == PointType::hopf || type == PointType::branch ||
         type >= PointType::sideband;
}

/// The two letters of each type in tables and diagrams: AUTO's, where AUTO has any.
inline constexpr std::array<std::string_view, 17> point_codes{"",   "EP", "UZ", "LP", "HB", "BP",
                                                              "CS", "PP", "MX", "EK", "PD", "TR",
                                                              "CP", "BT", "GH", "ZH", "HH"};

inline std::string_view code_of(PointType type) {
  return point_codes.at(static_cast<std::size_t>(type));
}

/// Throws InputError for an unknown code.
inline PointType point_type_of(const std::string& code) {
  const auto* found = std::ranges::find(point_codes, code);
  if (found != point_codes.end()) return static_cast<PointType>(found - point_codes.begin());
  throw InputError("unknown type of point \"" + code + "\"; " +
                   offer(code, {point_codes.begin() + 1, point_codes.end()}));
}

/// Whether the small solutions that are born at a Hopf point or a pitchfork lie on the side where
/// its eigenvalue is unstable, and so are stable in that direction themselves.
enum class Criticality { supercritical, subcritical };

inline std::string_view name_of(Criticality criticality) {
  return criticality == Criticality::supercritical ? "supercritical" : "subcritical";
}

inline std::optional<Criticality> criticality_named(std::string_view name) {
  for (const Criticality criticality : {Criticality::supercritical, Criticality::subcritical}) {
    if (name == name_of(criticality)) return criticality;
  }
  return std::nullopt;
}

struct BranchPoint {
  int label = 1;  ///< its number in the run
  PointType type = PointType::regular;
  Wave wave;
  std::optional<Stability> stability;
  int branch = 1;                   ///< a run that switches has two
  std::optional<double> frequency;  ///< angular, of a Hopf point
  std::optional<double> precision;  ///< of the parameter of a located point, on this lattice
  std::optional<double> error;      ///< of the parameter that was solved for, as Wave::speed_error
  std::optional<Criticality> criticality;  ///< where it is clear
};

}  // namespace shiftback
