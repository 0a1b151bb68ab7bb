#include "support/workspace.hpp"

#include <sstream>

namespace shiftback {
namespace {

using Trilinos = Workspace;

TEST_F(Trilinos, AHostThatUsesItItselfSolvesAWaveInEitherOrderOfLinking) {
  for (const std::string host : {"/host_before", "/host_after"}) {
    const Outcome outcome = shell(SHIFTBACK_TEST_PROGRAMS + host);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.out, "speed 0.353, stable 1, own timer calls 0\n");
  }
}

TEST_F(Trilinos, TheLibraryExportsNoneOfItsSymbols) {
  const std::string symbols = shell("nm -D --demangle --defined-only " SHIFTBACK_LIBRARY).out;
  ASSERT_NE(symbols.find("shiftback::solve("), std::string::npos);
  for (const char* package : {"Anasazi::", "Belos::", "Ifpack2::", "Kokkos::", "LOCA::", "NOX::",
                              "Teuchos::", "Tpetra::"})
    EXPECT_EQ(symbols.find(package), std::string::npos) << package;
}

TEST_F(Trilinos, LocasOwnStepperAndEigensolverFindOurFoldAndOurRate) {
  const Outcome outcome = shell(SHIFTBACK_TEST_PROGRAMS "/fold_example | tr -d ,");
  std::istringstream lines(outcome.out);
  std::string word;
  std::array<double, 2> folds{};
  std::array<double, 2> rates{};
  for (const int k : {0, 1}) lines >> word >> word >> folds.at(k) >> word >> rates.at(k);
  expect_relative(folds[0], 0.0103118, 1e-3);
  expect_relative(folds[0], folds[1], 1e-5);
  EXPECT_GT(rates[0], 0.1);
  expect_relative(rates[0], rates[1], 1e-4);
}

}  // namespace
}  // namespace shiftback
