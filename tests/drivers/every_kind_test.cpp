#include "support/workspace.hpp"

#include <fmt/format.h>

namespace shiftback {
namespace {

/// A wave, and where in it riders can grow: fields that rest at zero and leave the wave alone. With
/// them every kind has a subcritical pitchfork, a fold on its side branch, and a Hopf point.
struct Carrier {
  std::string name;
  std::string file;
  std::string settings;
  std::string diffusion;  ///< of the riders
  std::string zone;       ///< 1 where they grow best, and 0 far from a travelling wave
  double last = 4;        ///< a growth rate beyond both crossings
};

std::ostream& operator<<(std::ostream& out, const Carrier& carrier) { return out << carrier.name; }

class EveryKind : public Workspace, public testing::WithParamInterface<Carrier> {
 protected:
  void write_case() const {
    const Carrier& carrier = GetParam();
    if (carrier.file.empty()) return write_black_box();
    std::string text = read_file(Path(SHIFTBACK_SOURCE_DIR) / carrier.file);
    const std::string heading = "[parameters]\n";
    text.insert(text.find(heading) + heading.size(), "p = 0.5\nq = 1\n");
    const std::string growth = fmt::format("(p*{} - q)", carrier.zone);
    for (const auto& [name, reaction] : {std::pair{"s", growth + "*s + s^3 - s^5"},
                                         {"y", "(" + growth + " - 0.3)*y - z"},
                                         {"z", "(" + growth + " - 0.3)*z + y"}}) {
      text +=
          fmt::format("\n[[field]]\nname = '{}'\ndiffusion = '{}'\nreaction = '{}'\nguess = 0\n",
                      name, carrier.diffusion, reaction);
      if (text.find("\"none\"") == std::string::npos)
        text += text.find("ahead =") != std::string::npos ? "ahead = 0\n" : "behind = 0\n";
    }
    write("case.toml", text);
  }

  void write_black_box() const {
    std::string text = fmt::format(
        "[stepper]\ncommand = ['/usr/bin/python3', '{}/tests/support/rider_box.py']\nduration = "
        "0.1\n[parameters]\np = 0.5\nq = 1\n"
        "[lattice]\nlength = 30\ndx = 0.6\n[[field]]\nname = 'u'\nahead = 0\nguess = '1/(1 + "
        "exp(0.7*(x - 15)))'\n",
        SHIFTBACK_SOURCE_DIR);
    for (const char* name : {"s", "y", "z"})
      text += fmt::format("[[field]]\nname = '{}'\nahead = 0\nguess = 0\n", name);
    write("case.toml", text);
  }

  Json run(const std::string& arguments) const { return report(arguments + " --allow-exec"); }

  static double first(const Json& found, const std::string& type) {
    return points_of_type(found, type).at(0)["parameters"]["p"];
  }
};

TEST_P(EveryKind, GoesThroughEveryCommand) {
  write_case();
  const std::string start = "case.toml " + GetParam().settings;
  const double speed = run("solve " + start)["speed"];
  EXPECT_NE(run("stability --count 2 " + start)["stability"]["verdict"], "unknown");

  const std::string along = fmt::format(" --vary p --to {} --step 0.3", GetParam().last);
  run("continue " + start + along + " --stop-at HB --max-steps 1 -o branch");
  const Json branch = run("continue branch --resume");
  ASSERT_THAT(types_of(branch), testing::MatchesRegex("EP (BP )+HB "));
  EXPECT_NEAR(branch["speed"], speed, 1e-5 + branch.value("speed_error", 0.0));

  const Json side = run("continue branch:BP1 --switch --step 0.1 --stop-at LP -o side");
  ASSERT_EQ(types_of(side), "BP LP BP LP ");
  EXPECT_LT(first(side, "LP"), first(side, "BP"));

  // Each curve ends where a run of its own has the point. The oscillating riders decay by 0.3 more.
  const std::string across = " --track --vary q --step 0.5 --to ";
  const Json later = run("continue " + start + " --set q=1.3" + along + " --stop-at BP -o later");
  expect_relative(run("continue branch:BP1" + across + "1.3 -o curve")["parameters"]["p"],
                  first(later, "BP"), 1e-4);
  expect_relative(run("continue branch:HB1" + across + "0.7")["parameters"]["p"],
                  first(branch, "BP"), 0.03);
  expect_relative(run("continue side:LP1" + across + "1.3")["parameters"]["p"],
                  first(run("continue later:BP1 --switch --step 0.1 --stop-at LP"), "LP"), 1e-4);

  for (const char* command :
       {"plot branch side -o both", "plot curve", "export side --format auto -o b.side"})
    EXPECT_EQ(shell(fmt::format("shiftback {}", command)).status, 0) << command;
  EXPECT_THAT(read("both/branch.svg"), testing::HasSubstr("HB"));
  EXPECT_GT(std::ranges::count(read("b.side"), '\n'), side["points"]);
}

const char* const front = "4*u*(1 - u)";
const char* const coarser = "--set lattice.dx=0.1 --set lattice.dt=0.016";

INSTANTIATE_TEST_SUITE_P(
    OfWave, EveryKind,
    testing::Values(
        Carrier{"uniform", "tests/cases/brusselator.toml", "", "1", "1"},
        Carrier{"pattern", "data/fhn-steady.toml", "", "2", "exp(-9*u^2)", 8},
        Carrier{"conserved", "tests/cases/binding.toml", "", "1", "a"},
        Carrier{"symmetric", "tests/cases/circle.toml", "--set lattice.length=2", "1",
                "2*(a^2 + b^2)"},
        Carrier{"spike", "tests/cases/spike.toml", "", "1", "u^2/2"},
        Carrier{"bistable", "data/nagumo.toml", coarser, "D", front},
        Carrier{"drifting", "tests/cases/nagumo-drift.toml", "", "1", front},
        Carrier{"standing", "data/ising-bloch.toml", "", "1", "(1 - 2*u^2)"},
        Carrier{"pulse", "data/fhn-pulse.toml", "", "1", "4*u*(1 - u)*exp(-1e3*v^2)", 8},
        Carrier{"shock", "tests/cases/shock.toml", "", "nu", front, 8},
        Carrier{"pulled", "data/fisher.toml", coarser, "D", front, 8},
        Carrier{"prescribed", "data/fisher.toml", std::string(coarser) + " --set speed=0.7", "D",
                front, 8},
        Carrier{"leftward", "tests/cases/fisher-left.toml",
                "--set lattice.dx=0.3 --set lattice.dt=0.03", "1", front, 8},
        Carrier{"pushed", "data/pushed.toml", "", "D", front, 8},
        Carrier{"regularized", "data/nagumo.toml",
                std::string(coarser) + " --set wave.closure=regularized --set speed=0.1", "D",
                front},
        Carrier{"black_box"},
        Carrier{"pattern_in_limit", "data/fhn-steady.toml", "--accuracy 1e-3", "2", "exp(-9*u^2)",
                8},
        Carrier{"conserved_in_limit", "tests/cases/binding.toml", "--accuracy 1e-3", "1", "a"},
        Carrier{"shock_in_limit", "tests/cases/shock.toml", "--accuracy 1e-3", "nu", front, 8},
        Carrier{"leftward_in_limit", "tests/cases/fisher-left.toml",
                "--set lattice.dx=0.3 --accuracy 1e-3", "1", front, 8},
        Carrier{"pushed_in_limit", "data/pushed.toml", "--accuracy 1e-3", "D", front, 8}),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace shiftback
