// No result may depend on how a wave is written down.

#include "properties/disguise.hpp"
#include "properties/seeds.hpp"
#include "support/cases.hpp"

#include <shiftback/branch/follow.hpp>
#include <shiftback/run/case_problem.hpp>
#include <shiftback/wave/solve.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

/// The start, a special point or the end of a branch, in the terms of the original.
struct Landmark {
  std::string kind;  ///< its type, and for an end its regime and verdict
  double parameter;
  double speed;
};

class Landmarks : public Observer {
 public:
  Landmarks(const RandomWave& wave, const Disguise& disguise)
      : disguise_(disguise), parameter_(wave.parameters.front().first) {
    CaseProblem setup({.given = case_from(disguise.case_of(wave))}, {});
    const BranchOptions options{.parameter = parameter_,
                                .to = wave.to * disguise.unit(parameter_),
                                .step = 0.1,
                                .stability = StabilityOptions()};
    setup.cover(options);
    follow(setup.problem(), solve(setup.problem(), setup.given().guess, *this), options, *this);
  }

  bool point(const BranchPoint& point) override {
    if (point.type == PointType::regular) return true;
    std::string kind(code_of(point.type));
    if (point.type == PointType::end) {
      if (point.wave.regime) kind += " " + std::string(name_of(*point.wave.regime));
      kind += " " + std::string(name_of(point.stability.value().verdict));
    }
    found.push_back({kind, point.wave.parameters[parameter_] / disguise_.unit(parameter_),
                     disguise_.original_speed(point.wave.speed)});
    return true;
  }

  void warning(const std::string& text) override { ADD_FAILURE() << text; }

  Texts kinds() const {
    Texts all;
    for (const Landmark& landmark : found) all.push_back(landmark.kind);
    return all;
  }

  std::vector<Landmark> found;

 private:
  Disguise disguise_;
  std::string parameter_;
};

/// Of each speed, and of each value of the parameter over its range.
Vector differences(const RandomWave& wave, const Landmarks& seen, const Landmarks& expected) {
  EXPECT_EQ(seen.kinds(), expected.kinds());
  const double range = std::abs(wave.to - wave.parameters.front().second);
  Vector found;
  for (std::size_t k = 0; k < std::min(seen.found.size(), expected.found.size()); ++k) {
    found.push_back(seen.found[k].speed - expected.found[k].speed);
    found.push_back((seen.found[k].parameter - expected.found[k].parameter) / range);
  }
  return found;
}

/// The ends of the domain make less of a difference than this.
constexpr double tolerance = 1e-4;

/// A drift changes the error of the lattice. So what it changes must fall fourfold with half the
/// dx, and any other change leaves that error as it is.
void expect_same(const RandomWave& wave, const Landmarks& original, const Disguise& disguise) try {
  SCOPED_TRACE(disguise.case_of(wave));
  const Landmarks seen(wave, disguise);
  if (disguise.drift == 0) {
    EXPECT_LT(max_norm(differences(wave, seen, original)), tolerance);
    return;
  }
  const Disguise drift_alone{.drift = disguise.drift};
  if (disguise.case_of(wave) != drift_alone.case_of(wave)) {
    EXPECT_EQ(seen.kinds(), original.kinds());
    EXPECT_LT(max_norm(differences(wave, seen, Landmarks(wave, drift_alone))), tolerance);
    return;
  }
  RandomWave finer = wave;
  finer.dx /= 2;
  EXPECT_LT(max_norm(differences(finer, Landmarks(finer, disguise), Landmarks(finer, {}))),
            max_norm(differences(wave, seen, original)) / 3 + tolerance);
} catch (const std::runtime_error& error) {
  ADD_FAILURE() << error.what() << '\n' << disguise.case_of(wave);
}

class Invariance : public testing::TestWithParam<unsigned> {};

TEST_P(Invariance, OfSpeedsRegimesVerdictsAndSpecialPoints) {
  const RandomWave wave = random_wave(GetParam());
  SCOPED_TRACE(wave.family);

  const Landmarks original(wave, {});
  ASSERT_GE(original.found.size(), 2);

  Random random(~GetParam());
  Disguise all;
  for (const auto& [name, make] : changes()) {
    SCOPED_TRACE(name);
    Disguise one;
    make(one, wave, random);
    if (one.case_of(wave) != Disguise().case_of(wave)) expect_same(wave, original, one);
    make(all, wave, random);
  }
  SCOPED_TRACE("all changes at once");
  expect_same(wave, original, all);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Invariance, seeds(family_count));

}  // namespace
}  // namespace shiftback
