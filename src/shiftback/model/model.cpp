#include <shiftback/model/model.hpp>

namespace shiftback {
namespace {

std::optional<double> value_if_given(const std::optional<Expression>& formula,
                                     const Parameters& parameters) {
  return formula ? std::optional(formula->evaluate(parameters.values)) : std::nullopt;
}

/// Calls visit with each formula of a field that may depend on x.
template <class Equation, class Visit>
void for_coefficients(Equation& field, Visit visit) {
  if (field.diffusion) visit(*field.diffusion);
  visit(field.drift);
  visit(field.reaction);
  for (auto& rates : field.population_reaction) std::ranges::for_each(rates, visit);
}

}  // namespace

bool Model::depends_on_place() const {
  bool depends = false;
  for (const FieldEquation& field : fields)
    for_coefficients(field, [&](const Expression& formula) {
      depends = depends || inputs().reads_place(formula);
    });
  return depends;
}

Model Model::at_place(double x, double length) const {
  Model uniform = *this;
  for (FieldEquation& field : uniform.fields)
    for_coefficients(field, [&](Expression& formula) {
      formula = formula.with(inputs().x(), x).with(inputs().length(), length);
    });
  return uniform;
}

PartialState Model::given_state(const Parameters& parameters, Side side) const {
  if (const auto& rest = rest_state(side)) {
    const auto steady = rest->at(parameters.values);
    if (!steady)
      throw ComputationError(std::string("the state ") + key_of(side) + " ceases to exist");
    return {steady->begin(), steady->end()};
  }
  PartialState values;
  for (const auto& field : fields)
    values.push_back(value_if_given(side == Side::left ? field.behind : field.ahead, parameters));
  return values;
}

PartialState Model::wall_values(const Parameters& parameters, Side side) const {
  PartialState values;
  for (const auto& field : fields)
    values.push_back(value_if_given(field.at_wall(side), parameters));
  return values;
}

Vector Model::reactions(const Parameters& parameters, ConstSpan values) const {
  const Vector at = inputs().of_uniform(values);
  Vector rates;
  for (const auto& field : fields) rates.push_back(field.reaction.evaluate(parameters.values, at));
  return rates;
}

Description Model::description(Parameters parameters, double duration) const {
  std::vector<Index> unknown_ahead;
  for (Index f = 0; f < std::ssize(fields); ++f) {
    if (!fields[f].ahead) unknown_ahead.push_back(f);
  }
  const auto model = std::make_shared<const Model>(*this);
  return {.grid = grid,
          .fields = layout().fields,
          .parameters = std::move(parameters),
          .duration = duration,
          .ahead =
              [model](const Parameters& at) {
                Vector values;
                for (const auto& value : model->given_state(at, Side::right))
                  values.push_back(value.value_or(0));
                return values;
              },
          .behind = [model](const Parameters& at) { return model->given_state(at, Side::left); },
          .unknown_ahead = std::move(unknown_ahead)};
}

}  // namespace shiftback
