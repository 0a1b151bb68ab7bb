#include <shiftback/lattice/terms.hpp>

namespace shiftback {

TermRows::Formulas site_formulas(const Model& model) {
  const Index fields = std::ssize(model.fields);
  TermRows::Formulas all(2 * fields + model.first_population(fields));
  for (Index f = 0; f < fields; ++f) {
    const FieldEquation& field = model.fields[f];
    all[f] = model.reaction_on_lattice(f);
    if (!field.drift.equals(0) && !model.has_face_flux(f))
      all[fields + f] = field.drift * Expression::input(f);
    const Index first = model.first_population(f);
    const auto sources = std::span(all).subspan(2 * fields + first);
    // It makes room for what flows in through the faces.
    if (field.has_populations() && model.has_face_flux(f)) sources[field.top_speed()] = 0;
    for (Index i = 0; i < std::ssize(field.population_reaction); ++i) {
      for (Index j = 0; j < std::ssize(field.population_reaction); ++j) {
        const Expression& rate = field.population_reaction[i][j];
        if (!rate.equals(0))
          sources[i] =
              sources[i].value_or(0) + rate * Expression::input(model.inputs().added(first + j));
      }
    }
  }
  return all;
}

TermRows::Formulas face_formulas(const Model& model) {
  const Inputs inputs = model.inputs();
  TermRows::Formulas fluxes(inputs.fields);
  for (Index f = 0; f < inputs.fields; ++f) {
    if (!model.has_face_flux(f)) continue;
    const FieldEquation& field = model.fields[f];
    const Expression slope = Expression::input(inputs.slope(f));
    Expression flux = field.drift.equals(0) ? 0 : field.drift * Expression::input(f);
    if (model.needs_upwinding(f)) {
      // The first term is Lax and Wendroff's, which cancels the growth of Euler's step. The second
      // damps the grid's own modes as much as an upwind scheme of third order does.
      const Expression velocity = flux.derivative(f);
      flux = flux - model.dt / 2 * velocity * velocity * slope +
             Expression::apply("abs", {velocity}) / 12 * Expression::input(inputs.added(f));
    }
    fluxes[f] =
        field.diffusion && !field.has_populations() ? flux - *field.diffusion * slope : flux;
  }
  return fluxes;
}

FaceInput face_input(Inputs inputs, Index input, double dx) {
  if (input < inputs.fields) return {input, {0, 0.5, 0.5, 0}};
  if (input < inputs.x()) return {input - inputs.fields, {0, -1 / dx, 1 / dx, 0}};
  return {input - inputs.added(0), {-1, 3, -3, 1}};
}

Index reach_of_step(const Model& model) {
  Index reach = 0;
  for (Index f = 0; f < std::ssize(model.fields); ++f) {
    const Index by_slopes = model.inputs().reads_slopes(model.reaction_on_lattice(f)) ? 1 : 0;
    const Index by_faces = model.needs_upwinding(f) ? 2 : model.has_face_flux(f) ? 1 : 0;
    reach = std::max({reach, model.fields[f].top_speed() + by_slopes, by_faces});
  }
  return reach;
}

}  // namespace shiftback
