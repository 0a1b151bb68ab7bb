#include "support/workspace.hpp"

namespace shiftback {
namespace {

/// A shipped case, or one in tests/published. The speed is a closed form, or that of the
/// travelling-wave equations by shooting or collocation in SciPy.
struct Published {
  std::string name;
  double speed;
  double uncertainty;

  friend void PrintTo(const Published& model, std::ostream* out) {
    *out << model.name;
  }  // NOLINT(readability-identifier-naming)
};

class FromItsEquations : public Workspace, public testing::WithParamInterface<Published> {};

TEST_P(FromItsEquations, TheSpeedLiesWithinItsError) {
  const auto& [name, speed, uncertainty] = GetParam();
  const Path file = Path(SHIFTBACK_SOURCE_DIR) / "tests/published" / (name + ".toml");
  const Json run = report("solve " + (exists(file) ? file.string() : name));
  const double error = run["speed_error"];
  EXPECT_LE(error, 1e-3 * std::abs(speed));
  EXPECT_NEAR(run["speed"], speed, 3 * error + uncertainty);
  EXPECT_EQ(warnings_of(run), "");
}

INSTANTIATE_TEST_SUITE_P(
    Model, FromItsEquations,
    testing::Values(
        Published{"aliev-panfilov", 1.39619162847, 1e-09},
        Published{"baer-eiswirth", 2.90735454953, 3e-09}, Published{"barkley", 3.921011, 1e-6},
        Published{"buckley-leverett", 2.66666666667e-05, 0},
        Published{"budworm", -0.0751762686717, 8e-11},
        Published{"buffered-calcium", 7.17653052141, 5e-08}, Published{"burgers-fisher", 2.9, 0},
        Published{"burgers-huxley", 0.8, 0}, Published{"combustion", 0.351984, 1e-6},
        Published{"cubic-autocatalysis", 0.364811192511, 4e-10},
        Published{"dunbar", 2.36643191324, 0}, Published{"epidemic", 1.41421356237, 0},
        Published{"gray-scott", 0.00035412453505, 2e-12},
        Published{"hadeler-lewis", 11.8645764449, 1e-09},
        Published{"hodgkin-huxley", 1.873189, 1e-6}, Published{"invasion", 1.41421356237, 0},
        Published{"iodate-arsenous", 0.00114281552361, 0},
        Published{"karma", 0.0310512114589, 3e-11},
        Published{"mitchell-schaeffer", 0.0341713534156, 3e-11},
        Published{"morris-lecar", 0.0536450595368, 5e-11},
        Published{"murray-bz", 0.224188583866, 2e-10},
        Published{"newell-whitehead", 2.19089023002, 0}, Published{"normal-zone", 16, 0},
        Published{"oregonator", 6.59481591042, 7e-09}, Published{"rabies", 48.9883017719, 5e-09},
        Published{"rinzel-keller", 1.4808588563, 1e-10}, Published{"schloegl", 3.35410196625e-5, 0},
        Published{"sine-gordon", 0.322444133681, 3e-10},
        Published{"three-component", 0.0151996, 1e-7}, Published{"traffic", -20, 0},
        Published{"wolbachia", -7.5256731633, 8e-09}, Published{"zeldovich", 0.707106781187, 0}),
    [](const auto& model) {
      std::string name = model.param.name;
      std::ranges::replace(name, '-', '_');
      return name;
    });

}  // namespace
}  // namespace shiftback
