#include "support/cases.hpp"

#include <gmock/gmock.h>

namespace shiftback {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

/// The error for the shipped streamer with one text replaced, after checking that it names the
/// line.
std::string error_with(const std::string& old_text, const std::string& new_text) {
  std::string text = shipped_text("streamer");
  const auto position = text.find(old_text);
  const auto line = 1 + std::count(text.data(), text.data() + position, '\n');
  text.replace(position, old_text.size(), new_text);
  std::string message = message_of<InputError>([&] { case_from(text); });
  EXPECT_THAT(message, StartsWith("test.toml:" + std::to_string(line) + ": "));
  return message;
}

std::string error_of_setting(const std::string& assignment) {
  return message_of<InputError>([&] { case_from(shipped_text("streamer"), {assignment}); });
}

TEST(Case, MisspellingsGetTheNearestWord) {
  EXPECT_THAT(error_with("drift =", "drfit ="), HasSubstr(R"(did you mean "drift"?)"));
  EXPECT_THAT(error_with(R"("E_plus")", R"("E_pls")"), HasSubstr(R"(did you mean "E_plus"?)"));
  EXPECT_THAT(error_with("[lattice]", "[latice]"), HasSubstr(R"(did you mean "lattice"?)"));
  EXPECT_THAT(error_with(R"("critical")", R"("critcal")"),
              HasSubstr(R"(did you mean "critical"?)"));
  EXPECT_THAT(error_of_setting("E_pls=1"), HasSubstr(R"(did you mean "E_plus"?)"));
  EXPECT_THAT(error_of_setting("lattice.dz=1"), StartsWith("--set lattice.dz=1: unknown key"));
}

TEST(Case, BadValuesAreRefusedWhereTheyStand) {
  EXPECT_THAT(error_with("dx = 0.1", "dx = = 0.1"), HasSubstr("syntax error"));
  EXPECT_THAT(error_with(R"("-E")", R"("-E*")"), HasSubstr("syntax error"));
  EXPECT_THAT(error_with("dt = 0.001", "dt = nan"), HasSubstr("finite"));
  EXPECT_THAT(error_with("dt = 0.001", "dt = true"), HasSubstr("must be a number"));
  EXPECT_THAT(error_with("length = 130", "length = 130.04"),
              AllOf(HasSubstr("no multiple of dx"), HasSubstr("130.1")));
  EXPECT_THAT(error_with(R"(diffusion = "D")", R"(diffusion = "D - 1")"), HasSubstr("positive"));
  EXPECT_THAT(error_with(R"(diffusion = "D")", R"-(diffusion = "ddx(rho)")-"),
              HasSubstr("only in a reaction or a drift"));
  EXPECT_THAT(error_with("ahead = 0", "ahead = 0.1"), HasSubstr("not steady"));
  EXPECT_THAT(error_with(R"("-E")", R"("x")"), HasSubstr("the same everywhere"));
  EXPECT_THAT(error_with(R"(name = "E")", R"(name = "D")"), HasSubstr("taken"));
  EXPECT_THAT(error_with("0.15/", "log(x - 1)/"), HasSubstr("undefined at x = 0.05"));
  EXPECT_THAT(error_of_setting("E.velocities=5"), HasSubstr("only a field with a diffusion"));
  EXPECT_THAT(error_of_setting("coarse.steps=2.5"), HasSubstr("whole number"));
}

TEST(Case, AssignmentsReachParametersSettingsAndFields) {
  const Case given = case_from(shipped_text("streamer"),
                               {"D=1/4", "lattice.dx=0.05", "speed=3", "field.rho.guess=2*x",
                                "solver.factorization=ifpack2", R"(coarse.shift="euler")"});
  EXPECT_EQ(given.parameters["D"], 0.25);
  EXPECT_EQ(given.model.grid.sites, 2600);
  EXPECT_EQ(given.wave.speed.value, 3);
  EXPECT_EQ(given.guess.front(), 0.05);
  EXPECT_EQ(given.solver.factorization, Factorization::ifpack2);
  EXPECT_EQ(given.wave.shift, ShiftMethod::euler);
}

TEST(Case, ASpeedOfLettersIsAFormulaOrAMisspeltChoice) {
  const std::string text = shipped_text("fisher");
  EXPECT_EQ(case_from(text, {"speed=-pi"}).wave.speed.value, -M_PI);
  EXPECT_THAT(message_of<InputError>([&] { case_from(text, {"speed=not given"}); }),
              testing::HasSubstr("selected"));
}

TEST(Case, ItsDocumentGivesItBackWithTheDefaultsInForce) {
  const Case given = case_from(shipped_text("fhn-pulse"), {"eps=1/300", "name=a \"b\" \\ \n c"});
  const std::string text = given.document.to_toml();
  EXPECT_THAT(text, HasSubstr(R"(lifting = "constrained-runs")"));
  const Case again = case_from(text);
  EXPECT_EQ(again.name, given.name);
  EXPECT_EQ(again.parameters.names, (Texts{"a", "gamma", "eps"}));
  EXPECT_EQ(again.parameters.values, given.parameters.values);
  EXPECT_EQ(again.guess, given.guess);
}

}  // namespace
}  // namespace shiftback
