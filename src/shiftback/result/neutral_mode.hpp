#pragma once

#include <shiftback/coarse/layout.hpp>

#include <array>

namespace shiftback {

/// A freedom that makes a solution one of a family, whatever the parameters.
struct NeutralMode {
  enum class Kind {
    conserved,   ///< a weighted total of the fields does not change in time
    symmetry,    ///< the fields can be rotated, scaled or raised together
    translation  ///< a spike or a front is too far from the walls to feel them
  };
  Kind kind = Kind::conserved;

  /// Of a total: the weight of each field. Of a symmetry: field after field, how it changes with
  /// each field, and then by itself.
  Vector coefficients;

  Vector means;   ///< of the fields, which give a total its value
  Stretch sites;  ///< those that a translation moves

  /// The force that it took to hold the state, relative to its rates; 0 for a true freedom.
  double force = 0;
};

using NeutralModes = std::vector<NeutralMode>;

inline std::string_view name_of(NeutralMode::Kind kind) {
  constexpr std::array names{"conserved", "symmetry", "translation"};
  return names.at(static_cast<std::size_t>(kind));
}

inline Index count_of(const NeutralModes& modes, NeutralMode::Kind kind) {
  return std::ranges::count(modes, kind, &NeutralMode::kind);
}

/// The integral of a conserved total over the domain.
double total_of(const Layout& layout, const NeutralMode& mode);

/// In words, such as "the integral of a + 2 b is 4".
std::string text_of(const Layout& layout, const NeutralMode& mode);

}  // namespace shiftback
