#include <shiftback/start/rough_pde.hpp>

#include <shiftback/model/cell_average.hpp>

#include <array>
#include <cmath>

namespace shiftback {
namespace {

/// d/dx of third order from the sites -2 to 2. It leans to the side that the medium comes from.
std::array<double, 5> upwind_weights(double speed, double dx) {
  const double unit = 1 / (6 * std::abs(dx));
  if (speed >= 0) return {0, -2 * unit, -3 * unit, 6 * unit, -unit};
  return {unit, -6 * unit, 3 * unit, 2 * unit, 0};
}

std::vector<Expression> reactions_of(const Model& model, double dx) {
  std::vector<Expression> reactions;
  for (const FieldEquation& field : model.fields)
    reactions.push_back(cell_averaged(field.reaction, std::ssize(model.fields),
                                      cells_of_tuned_jump * std::abs(dx)));
  return reactions;
}

std::vector<Expression> fluxes_of(const Model& model) {
  std::vector<Expression> fluxes(model.fields.size());
  for (Index f = 0; f < std::ssize(fluxes); ++f) {
    const FieldEquation& field = model.fields[f];
    if (!field.drift.equals(0)) fluxes[f] = field.drift * Expression::input(f);
    if (field.diffusion)
      fluxes[f] = fluxes[f] - *field.diffusion * Expression::input(model.inputs().slope(f));
  }
  return fluxes;
}

}  // namespace

RoughPde::Formulas::Formulas(const std::vector<Expression>& terms, ConstSpan parameters)
    : values(terms), derivatives(list_partials(terms)) {
  values.bind(parameters);
  derivatives.bind(parameters);
}

std::vector<Expression> RoughPde::Formulas::list_partials(const std::vector<Expression>& terms) {
  std::vector<Expression> formulas;
  for (Index term = 0; term < std::ssize(terms); ++term) {
    for (Index input = 0; input < 2 * std::ssize(terms); ++input) {
      if (!terms[term].reads(input, input)) continue;
      partials.push_back({term, input});
      formulas.push_back(terms[term].derivative(input));
    }
  }
  return formulas;
}

RoughPde::RoughPde(const Model& model, const Parameters& parameters, double dx, Vector ahead)
    : count_(std::ssize(model.fields)),
      dx_(dx),
      ahead_(std::move(ahead)),
      reactions_(reactions_of(model, dx), parameters.values),
      fluxes_(fluxes_of(model), parameters.values) {}

double RoughPde::at(ConstSpan state, Index f, Index site) const {
  const Index sites = std::ssize(state) / count_;
  if (site >= sites && sites > 1) return ahead_[f];
  return state[std::clamp<Index>(site, 0, sites - 1) * count_ + f];
}

std::vector<Vector> RoughPde::run(Program& program, std::size_t outputs, ConstSpan state,
                                  Place place) const {
  const Index length = std::ssize(state) / count_ + 1;
  std::vector<Vector> inputs(2 * count_, Vector(length));
  for (Index f = 0; f < count_; ++f) {
    for (Index i = 0; i < length; ++i) {
      const double before = at(state, f, i - 1);
      const double here = at(state, f, i);
      inputs[f][i] = place == Place::sites ? here : (before + here) / 2;
      inputs[count_ + f][i] = place == Place::sites ? (at(state, f, i + 1) - before) / (2 * dx_)
                                                    : (here - before) / dx_;
    }
  }
  std::vector<Vector> results(outputs, Vector(length));
  std::vector<const double*> from(inputs.size());
  std::ranges::transform(inputs, from.begin(), [](const Vector& row) { return row.data(); });
  std::vector<double*> to(outputs);
  std::ranges::transform(results, to.begin(), [](Vector& row) { return row.data(); });
  program.run(from, to, length);
  return results;
}

Vector RoughPde::slope(ConstSpan state, double speed) const {
  const auto weights = upwind_weights(speed, dx_);
  Vector slopes(state.size());
  for (Index i = 0; i * count_ < std::ssize(state); ++i) {
    for (Index f = 0; f < count_; ++f) {
      for (Index k = -2; k <= 2; ++k)
        slopes[i * count_ + f] += weights[k + 2] * (at(state, f, i + k) - at(state, f, i));
    }
  }
  return slopes;
}

Vector RoughPde::rate(ConstSpan state, double speed) {
  const auto reactions = run(reactions_.values, count_, state, Place::sites);
  const auto fluxes = run(fluxes_.values, count_, state, Place::faces);
  Vector rates = slope(state, speed);
  scale(rates, speed);
  for (Index i = 0; i * count_ < std::ssize(state); ++i) {
    for (Index f = 0; f < count_; ++f)
      rates[i * count_ + f] += reactions[f][i] - (fluxes[f][i + 1] - fluxes[f][i]) / dx_;
  }
  return rates;
}

void RoughPde::add_transport(BandMatrix& matrix, ConstSpan state, double speed) {
  const auto weights = upwind_weights(speed, dx_);
  for (Index row = 0; row < matrix.size(); ++row) {
    for (Index k = -2; k <= 2; ++k) add_entry(matrix, row, k, row % count_, speed * weights[k + 2]);
  }
  const auto values = run(fluxes_.derivatives, fluxes_.partials.size(), state, Place::faces);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto [term, input] = fluxes_.partials[k];
    const double of_right = input < count_ ? 0.5 : 1 / dx_;
    const double of_left = input < count_ ? 0.5 : -1 / dx_;
    for (Index i = 0; i * count_ < matrix.size(); ++i) {
      const double in = values[k][i] / dx_;
      const double out = values[k][i + 1] / dx_;
      const Index row = i * count_ + term;
      add_entry(matrix, row, -1, input % count_, in * of_left);
      add_entry(matrix, row, 0, input % count_, in * of_right - out * of_left);
      add_entry(matrix, row, 1, input % count_, -out * of_right);
    }
  }
}

void RoughPde::add_entry(BandMatrix& matrix, Index row, Index offset, Index f, double value) const {
  const Index column = std::max<Index>(row / count_ + offset, 0) * count_ + f;
  if (column < matrix.size()) matrix(row, column) += value;
}

BandMatrix RoughPde::jacobian(ConstSpan state, double speed) {
  const Index sites = std::ssize(state) / count_;
  const Index width = sites == 1 ? count_ - 1 : 2 * count_;
  BandMatrix matrix(std::ssize(state), width, width);
  if (sites > 1) add_transport(matrix, state, speed);
  const auto values = run(reactions_.derivatives, reactions_.partials.size(), state, Place::sites);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto [term, input] = reactions_.partials[k];
    for (Index i = 0; i < sites; ++i) {
      const Index row = i * count_ + term;
      if (input < count_) add_entry(matrix, row, 0, input, values[k][i]);
      if (input < count_ || sites == 1) continue;
      for (const Index side : {-1, 1})
        add_entry(matrix, row, side, input - count_, side * values[k][i] / (2 * dx_));
    }
  }
  return matrix;
}

}  // namespace shiftback
