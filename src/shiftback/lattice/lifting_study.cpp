#include <shiftback/lattice/lifting_study.hpp>

#include <shiftback/lattice/kinetics.hpp>
#include <shiftback/lattice/lifting.hpp>
#include <shiftback/lattice/relaxation.hpp>

namespace shiftback {

LiftingError study_lifting(const Model& model, const Parameters& parameters, ConstSpan state,
                           const CoarseSettings& settings, int steps) {
  Kinetics kinetics(model, model.grid.sites);
  kinetics.bind(parameters);
  const auto advance = [&](Lattice& lattice) { lattice.step(kinetics.terms(lattice)); };
  const auto lifted_from = [&](ConstSpan fields, const CoarseSettings& how) {
    Lattice lattice(model, model.grid.sites);
    lattice.bind(model, parameters);
    lattice.load_fields(model.layout(), fields);
    lift(how, kinetics.reads_populations(), lattice, [&] { return kinetics.terms(lattice); });
    return lattice;
  };

  Lattice original = lifted_from(state, {.lifting = Lifting::slaving});
  for (int step = 0; step < 2 * steps; ++step) advance(original);
  Vector fields(state.size());
  original.store_fields(model.layout(), fields, 0, 0, model.grid.sites);
  Lattice lifted = lifted_from(fields, settings);

  LiftingError history;
  Vector changes;  // of the difference from step to step, in which what stays cancels
  Vector before;
  for (int step = 0; step <= steps; ++step) {
    Vector error = difference(lifted.microscopic_state(), original.microscopic_state());
    history.errors.push_back(norm(error) / std::sqrt(error.size()));
    if (step > 0) changes.push_back(norm(difference(error, before)));
    before = std::move(error);
    advance(original);
    advance(lifted);
  }
  // Over as many steps as the decay stands well above the slow drift of what stays.
  Index span = 1;
  while (span < 4 && changes[span + 1] > 100 * changes.back()) ++span;
  history.decay_rate = changes[0] > 0 ? std::pow(changes[span] / changes[0], 1.0 / span) : 0;
  const double level = history.errors.back();
  for (int step = 0; step <= steps; ++step) {
    if (history.errors[step] > 1.1 * level) history.steps_to_level = step + 1;
  }
  return history;
}

}  // namespace shiftback
