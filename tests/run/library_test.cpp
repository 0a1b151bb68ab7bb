#include "support/problems.hpp"
#include "support/workspace.hpp"

#include <shiftback/shiftback.hpp>

#include <mpi.h>
#include <Kokkos_Core.hpp>

namespace shiftback {
namespace {

using Library = Workspace;

TEST_F(Library, ARecordingIsARunDirectoryThatCanBePlottedAndLoaded) {
  const WaveProblem problem = PlainNagumo::problem();
  Recording run(problem, path("run"), {.varied = "a", .formats = {}});
  follow(problem, solve(problem, PlainNagumo::guess()),
         {.parameter = "a", .to = 0.3, .at = {0.28}, .step = 0.3}, run);
  run.finish();
  EXPECT_EQ(Json::parse(read("run/run.json"))["parameters"]["a"], 0.3);
  EXPECT_EQ(load_point(problem, path("run"), "last").wave.state, run.last()->wave.state);
  EXPECT_EQ(load_point(problem, path("run"), "UZ1").wave.parameters["a"], 0.28);
  EXPECT_EQ(shell("shiftback plot run").status, 0);
  EXPECT_THROW(Recording(problem, path("run"), {}), InputError);
}

TEST_F(Library, AUsersExceptionArrivesIntactFromWhereverItIsThrown) {
  struct Mine : std::runtime_error {
    explicit Mine(int call) : std::runtime_error("mine"), call(call) {}
    int call;
  };
  PlainNagumo model;
  for (const int fatal : {1, 9, 20, 45, 70, 130, 250, 400}) {
    int calls = 0;
    const WaveProblem problem(
        coarse_stepper({model.layout().grid, {{"u"}}, {{"a", 0.25}}, model.duration()},
                       [&](const Parameters& parameters, ConstSpan before, Span after) {
                         if (++calls == fatal) throw Mine(calls);
                         model.advance(parameters, before, after);
                       }));
    try {
      follow(problem, solve(problem, PlainNagumo::guess()),
             {.parameter = "a", .to = 0.4, .stability = StabilityOptions{}});
      ADD_FAILURE() << "no exception at call " << fatal;
    } catch (const Mine& error) {
      EXPECT_EQ(error.call, fatal);
      EXPECT_EQ(calls, fatal);
    }
  }
}

TEST_F(Library, AFunctionsShockIsHeldByTheStatesAtBothEnds) {
  // Burgers' equation by finite volumes, with nothing flowing through the walls.
  constexpr double dx = 0.05;
  constexpr double dt = 0.005;
  const auto step = [&](const Parameters& /*parameters*/, ConstSpan u, Span after) {
    std::ranges::copy(u, after.begin());
    for (std::size_t i = 1; i < u.size(); ++i) {
      const double flux = (u[i - 1] * u[i - 1] + u[i] * u[i]) / 4 - 0.1 * (u[i] - u[i - 1]) / dx;
      after[i - 1] -= flux * dt / dx;
      after[i] += flux * dt / dx;
    }
  };
  for (const bool takes_any_length : {false, true}) {
    const WaveProblem problem(coarse_stepper(
        {.grid = {200, dx},
         .fields = {{"u"}},
         .parameters = {{"high", 0.5}},
         .duration = dt,
         .ahead = [](const Parameters& /*parameters*/) { return Vector{-1}; },
         .takes_any_length = takes_any_length,
         .behind = [](const Parameters& parameters) { return PartialState{parameters["high"]}; }},
        step));
    const Vector guess =
        problem.layout().sample({[](double x) { return -std::tanh(4 * (x - 5)); }});
    const Wave wave = solve(problem, guess);
    EXPECT_NEAR(wave.speed, -0.25, 1e-6);
    EXPECT_NEAR(follow(problem, wave, {.parameter = "high", .to = 1.5}).back().wave.speed, 0.25,
                1e-6);
  }
}

TEST_F(Library, AGuessOfTheWrongLengthIsRefused) {
  EXPECT_THROW(solve(PlainNagumo::problem(), Vector(7)), InputError);
}

/// Solves with Ifpack2, which needs Kokkos, and ends the process with 0 if all is well.
void host_program(bool starts_mpi_and_kokkos) {
  if (starts_mpi_and_kokkos) {
    MPI_Init(nullptr, nullptr);
    Kokkos::initialize();
  }
  WaveProblem problem = PlainNagumo::problem();
  problem.solver.factorization = Factorization::ifpack2;
  const double error =
      std::abs(solve(problem, PlainNagumo::guess()).speed - PlainNagumo::exact_speed(0.25));
  int has_mpi = 0;
  MPI_Initialized(&has_mpi);
  if (starts_mpi_and_kokkos) {
    Kokkos::finalize();
    MPI_Finalize();
  }
  // Open MPI leaks, which a sanitizer would hold against an orderly exit.
  const auto leave = starts_mpi_and_kokkos ? std::_Exit : std::exit;
  leave(error < 1e-4 && (has_mpi != 0) == starts_mpi_and_kokkos ? 0 : 1);
}

TEST(LibraryDeathTest, WorksWhetherOrNotTheHostHasStartedMpiAndKokkos) {
  EXPECT_EXIT(host_program(false), testing::ExitedWithCode(0), "");
  EXPECT_EXIT(host_program(true), testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace shiftback
