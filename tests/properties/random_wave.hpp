#pragma once

#include "support/random.hpp"

#include <string>

namespace shiftback {

/// Expressions are those of case files. In them, x counts from the front.
struct RandomField {
  std::string name;
  double diffusion = 0;                  ///< zero for a local field
  std::string share_of_diffusion = "1";  ///< from 0 to 1
  std::string drift = "0";
  std::string reaction = "0";
  std::string ahead = "0";
  std::string behind;  ///< empty where only the wave can tell
  std::string guess;
  std::string left;  ///< the value at a wall, if that holds it
  std::string right;
};

/// A wave in units in which its first field, its speed and its front are of size one, and a branch
/// through it. It heads for x = length, unless it is between stable states.
struct RandomWave {
  std::string family;
  std::vector<std::pair<std::string, double>> parameters;  ///< the branch varies the first
  double to = 0;
  std::vector<RandomField> fields;

  enum class Domain { line, walls, ring };
  Domain domain = Domain::line;

  double room_behind = 0;
  double room_ahead = 0;
  double dx = 0.2;
  double settle = 0;
  bool needs_behind = false;   ///< whether it is one of a family
  bool has_pitchfork = false;  ///< which rests on its being its own mirror image

  /// That of the field with the largest diffusion has omega = 1.
  double dt() const;
};

inline constexpr unsigned family_count = 13;

/// Of the family seed % family_count, with random coefficients and up to three fields.
RandomWave random_wave(unsigned seed);

}  // namespace shiftback
