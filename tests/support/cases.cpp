#include "support/cases.hpp"

#include <fmt/format.h>

namespace shiftback {

std::string shipped_text(const std::string& name) {
  return read_file(Path(SHIFTBACK_SOURCE_DIR) / "data" / (name + ".toml"));
}

Case case_from(const std::string& text, const Texts& assignments) {
  CaseDocument document = CaseDocument::parse(text, "test.toml");
  for (const std::string& assignment : assignments) document.assign(assignment);
  return read_case(std::move(document));
}

Case random_case(Random& random, bool has_population_reactions) {
  const int count = random.whole(1, 3);
  const auto any = [&] { return fmt::format("u{}", random.whole(1, count)); };
  const auto factor = [&] { return random.real(-0.3, 0.3); };
  std::string text = "[parameters]\nk = 0.7\n";
  for (int f = 1; f <= count; ++f) {
    text += fmt::format("[[field]]\nname = 'u{}'\nahead = 0\n", f);
    const int transport = random.whole(0, f == 1 ? 3 : 6);
    if (transport == 0) {
      text += fmt::format("diffusion = '{}*k*(1 + sin({})/2)'\ndrift = '{}*cos({})'\n",
                          random.real(0.3, 1), any(), factor(), any());
    } else if (transport == 1) {
      text +=
          fmt::format("diffusion = 'k'\ndrift = '{}*ddx({})*cos({})'\n", factor(), any(), any());
    } else if (transport == 4) {
      text += fmt::format("drift = '0.5 + {}*sin({})'\n", factor(), any());
    } else if (transport < 4) {
      text += fmt::format("diffusion = '{}*k'\ndrift = '{}*sin({})'\n", random.real(0.3, 2),
                          factor(), any());
      if (random.whole(0, 2) == 0)
        text += "weights = [0.05, 0.2, 0.5, 0.2, 0.05]\n";
      else if (has_population_reactions) {
        text += fmt::format(
            "population_reaction = [['{0}^2', 0, 0.3], [-1, '{1}', 0], [0, 'sin({0})', -2]]\n",
            any(), any());
      }
    }
    text += fmt::format("reaction = '-u{} + k*{}*tanh({}) + {}*{}*ddx({}) + {}*{}^2*exp({})'\n", f,
                        factor(), any(), factor(), any(), any(), factor(), any(), any());
    text +=
        fmt::format("guess = '{}/(1 + exp({}*(x - 4)))'\n", random.real(0.5, 1), random.real(1, 2));
  }
  const std::array liftings{"constrained-runs", "slaving", "weighted"};
  text += fmt::format(
      "[lattice]\nlength = 8\ndx = 0.2\ndt = 0.01\n[wave]\nspeed = 'free'\n"
      "[coarse]\nlifting = '{}'\n",
      liftings.at(random.whole(0, 2)));
  return case_from(text);
}

std::shared_ptr<LatticeStepper> stepper_of(const Case& given) {
  CoarseSettings coarse = given.coarse;
  if (coarse.steps == 0) coarse.steps = 15;
  if (coarse.lifting_steps == 0) coarse.lifting_steps = 10;
  return std::make_shared<LatticeStepper>(given.model, given.parameters, coarse);
}

}  // namespace shiftback
