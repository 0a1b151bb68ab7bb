#pragma once

#include "properties/random_wave.hpp"

#include <map>
#include <optional>

namespace shiftback {

/// Another way to write down the same wave. The default changes nothing.
struct Disguise {
  double drift = 0;  ///< added to every field, in the units and direction of the original
  bool is_mirrored = false;
  bool gives_both_states = false;  ///< also where one would do

  /// What the original's 1 is now, for "x", "t", fields and parameters; 1 for those left out.
  std::map<std::string, double> units;

  int rotation = 0;  ///< of the order of the fields
  double guess_offset = 0;
  double more_room = 0;  ///< as a share of that on each side
  std::optional<RandomField> bystander;

  double unit(const std::string& name) const { return units.contains(name) ? units.at(name) : 1; }

  /// The text of a case file.
  std::string case_of(const RandomWave& wave) const;

  /// What a speed of that case is in the original.
  double original_speed(double speed) const {
    return (is_mirrored ? -speed : speed) * unit("t") / unit("x") - drift;
  }
};

/// Each makes one random change, if the wave allows it.
struct Change {
  const char* name;
  void (*make)(Disguise&, const RandomWave&, Random&);
};
const std::vector<Change>& changes();

}  // namespace shiftback
