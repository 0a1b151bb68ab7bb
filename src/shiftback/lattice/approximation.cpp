#include <shiftback/lattice/approximation.hpp>

#include <shiftback/lattice/lattice_stepper.hpp>
#include <shiftback/model/scopes.hpp>

namespace shiftback {
namespace {

/// So many that an explicit step is stable, with room for the state and the parameters to change.
int steps_for(const BandMatrix& jacobian, double duration) {
  constexpr double steps_per_fastest_time = 3;
  constexpr double fewest = 8;
  constexpr double most = 1e5;
  const double fastest =
      max_norm({jacobian.diagonal(0), static_cast<std::size_t>(jacobian.size())});
  const double needed = std::ceil(steps_per_fastest_time * fastest * duration);
  return static_cast<int>(needed < most ? std::max(needed, fewest) : most);
}

}  // namespace

Approximation approximate_pde(const Model& model) {
  return [fields = model.fields](const Description& description, ConstSpan state) {
    const auto with_steps = [&](int steps) {
      return std::make_shared<LatticeStepper>(
          description, Model{fields, description.grid, description.duration / steps, true},
          CoarseSettings{Lifting::weighted, steps, 1});
    };
    return with_steps(steps_for(with_steps(1)->pde_jacobian(description.parameters, state).value(),
                                description.duration));
  };
}

Approximation approximate_pde(const Description& description,
                              const std::vector<FieldFormulas>& formulas) {
  if (formulas.size() != description.fields.size())
    throw InputError("an approximate PDE needs the formulas of each field");
  Model model;
  for (const Field& field : description.fields) model.fields.push_back({.name = field.name});
  const Scopes scopes(description.parameters, model, false);
  for (std::size_t f = 0; f < formulas.size(); ++f) {
    const auto& [diffusion, drift, reaction] = formulas[f];
    FieldEquation& field = model.fields[f];
    if (diffusion.empty() == description.fields[f].diffuses)
      throw InputError(field.name, "just the fields that diffuse need a diffusion");
    try {
      if (!diffusion.empty()) {
        field.diffusion = parse_expression(diffusion, scopes.local, "diffusion");
        if (!field.diffusion->varies()) field.weights = Vector(3, 1.0 / 3);
      }
      if (!drift.empty()) field.drift = parse_expression(drift, scopes.with_slopes, "drift");
      if (!reaction.empty())
        field.reaction = field.written_reaction =
            parse_expression(reaction, scopes.with_slopes, "reaction");
    } catch (const InputError& error) {
      throw InputError(field.name, error.what());
    }
  }
  return approximate_pde(model);
}

}  // namespace shiftback
