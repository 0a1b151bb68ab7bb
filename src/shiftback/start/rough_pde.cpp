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

}  // namespace

std::vector<Expression> RoughPde::terms_of(const Model& model, double dx) {
  const Index count = std::ssize(model.fields);
  std::vector<Expression> terms(2 * count);
  for (Index f = 0; f < count; ++f) {
    terms[f] = cell_averaged(model.fields[f].reaction, count, cells_of_tuned_jump * std::abs(dx));
    if (!model.fields[f].drift.equals(0))
      terms[count + f] = model.fields[f].drift * Expression::input(f);
  }
  return terms;
}

std::vector<Expression> RoughPde::partials_of(const std::vector<Expression>& terms) {
  std::vector<Expression> formulas;
  for (Index term = 0; term < 2 * count_; ++term) {
    for (Index input = 0; input < 2 * count_; ++input) {
      if (!terms[term].reads(input, input)) continue;
      partials_.push_back({term, input});
      formulas.push_back(terms[term].derivative(input));
    }
  }
  return formulas;
}

RoughPde::RoughPde(const Model& model, const Parameters& parameters, double dx, Vector ahead)
    : count_(std::ssize(model.fields)),
      dx_(dx),
      ahead_(std::move(ahead)),
      terms_(terms_of(model, dx)),
      values_(terms_),
      derivatives_(partials_of(terms_)) {
  for (const FieldEquation& field : model.fields)
    diffusions_.push_back(field.diffusion.value_or(0).evaluate(parameters.values));
  values_.bind(parameters.values);
  derivatives_.bind(parameters.values);
}

double RoughPde::at(ConstSpan state, Index f, Index site) const {
  const Index sites = std::ssize(state) / count_;
  if (site >= sites && sites > 1) return ahead_[f];
  return state[std::clamp<Index>(site, 0, sites - 1) * count_ + f];
}

std::vector<Vector> RoughPde::run(Program& program, std::size_t outputs, ConstSpan state) const {
  const Index length = std::ssize(state) / count_ + 2;
  std::vector<Vector> inputs(2 * count_, Vector(length));
  for (Index f = 0; f < count_; ++f) {
    for (Index i = 0; i < length; ++i) {
      inputs[f][i] = at(state, f, i - 1);
      inputs[count_ + f][i] = (at(state, f, i) - at(state, f, i - 2)) / (2 * dx_);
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
  const auto terms = run(values_, terms_.size(), state);
  Vector rates = slope(state, speed);
  scale(rates, speed);
  for (Index i = 0; i * count_ < std::ssize(state); ++i) {
    for (Index f = 0; f < count_; ++f) {
      const double bend =
          (at(state, f, i - 1) - at(state, f, i)) + (at(state, f, i + 1) - at(state, f, i));
      const Vector& flux = terms[count_ + f];
      rates[i * count_ + f] += terms[f][i + 1] + diffusions_[f] * bend / (dx_ * dx_) -
                               (flux[i + 2] - flux[i]) / (2 * dx_);
    }
  }
  return rates;
}

void RoughPde::add_transport(BandMatrix& matrix, double speed) const {
  const auto weights = upwind_weights(speed, dx_);
  for (Index row = 0; row < matrix.size(); ++row) {
    const Index f = row % count_;
    for (Index k = -2; k <= 2; ++k) add_entry(matrix, row, k, f, speed * weights[k + 2]);
    for (const Index k : {-1, 0, 1})
      add_entry(matrix, row, k, f, (k == 0 ? -2 : 1) * diffusions_[f] / (dx_ * dx_));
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
  if (sites > 1) add_transport(matrix, speed);
  const auto values = run(derivatives_, partials_.size(), state);
  for (std::size_t k = 0; k < partials_.size(); ++k) {
    const auto [term, input] = partials_[k];
    const bool is_local = term < count_ && input < count_;
    for (Index i = 0; is_local && i < sites; ++i)
      add_entry(matrix, i * count_ + term, 0, input, values[k][i + 1]);
    for (Index i = 0; !is_local && sites > 1 && i < sites; ++i) {
      for (const Index side : {-1, 1}) {
        const double factor = term < count_ ? values[k][i + 1] : -values[k][i + 1 + side];
        add_entry(matrix, i * count_ + term % count_, side, input % count_,
                  side * factor / (2 * dx_));
      }
    }
  }
  return matrix;
}

}  // namespace shiftback
