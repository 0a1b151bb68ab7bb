#include <shiftback/lattice/breakdown.hpp>

#include <shiftback/model/expression_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

/// A field that has grown by this factor within a few steps is blowing up, whatever fails in the
/// end.
constexpr double explosive_growth = 1e6;

/// The innermost part that is not finite.
const Expression& culprit_in(const Expression& expression, ConstSpan parameters, ConstSpan inputs) {
  for (const Expression& operand : expression.node().operands) {
    if (!std::isfinite(operand.evaluate(parameters, inputs)))
      return culprit_in(operand, parameters, inputs);
  }
  return expression;
}

class Examination {
 public:
  Examination(const Model& model, const Parameters& parameters, const PlaceOfSite& x_of)
      : model_(model), layout_(model.layout()), parameters_(parameters), x_of_(x_of) {
    for (const auto& field : model.fields) names_.push_back(field.name);
    for (const auto& field : model.fields) names_.push_back("ddx(" + field.name + ")");
  }

  std::optional<ComputationError> explosion(ConstSpan start, ConstSpan state) const {
    for (Index f = 0; f < layout_.field_count(); ++f) {
      const ConstSpan field = layout_.field(state, f);
      const auto peak =
          std::ranges::max_element(field, {}, [](double value) { return std::abs(value); });
      const double before = max_norm(layout_.field(start, f));
      if (before == 0 || std::abs(*peak) <= explosive_growth * before) continue;
      return ComputationError(
          fmt::format("{} blows up near x = {:.6g}, where it reaches {:.3g}", names_[f],
                      x_of_(peak - field.begin()), *peak),
          "Lower lattice.dt, since a step must be short against the fastest reaction; if that "
          "changes nothing, the model itself blows up from these values");
    }
    return std::nullopt;
  }

  std::optional<ComputationError> undefined_term(ConstSpan state) const {
    for (Index site = 0; site < layout_.grid.sites; ++site) {
      const Vector inputs = inputs_at(state, site);
      for (const FieldEquation& field : model_.fields) {
        for (const auto& [key, term] :
             {std::pair{"reaction", &field.written_reaction}, std::pair{"drift", &field.drift}}) {
          if (std::isfinite(term->evaluate(parameters_.values, inputs))) continue;
          const Expression& culprit = culprit_in(*term, parameters_.values, inputs);
          return ComputationError(
              fmt::format("{} in the {} of {} is not finite at x = {:.6g}, where {}",
                          text_of(culprit, parameters_.names, names_), key, field.name, x_of_(site),
                          values_in(culprit, inputs)),
              "Keep the guess where it is defined, or guard it, as with max(..., 0)");
        }
      }
    }
    return std::nullopt;
  }

 private:
  Vector inputs_at(ConstSpan state, Index site) const {
    const Grid& grid = layout_.grid;
    Vector inputs = layout_.values_at(state, site);
    for (Index f = 0; f < layout_.field_count(); ++f) {
      const ConstSpan field = layout_.field(state, f);
      inputs.push_back((field[grid.mirrored(site + 1)] - field[grid.mirrored(site - 1)]) /
                       (2 * grid.dx));
    }
    return inputs;
  }

  /// Those of its inputs or, if it has none, of the parameters.
  std::string values_in(const Expression& expression, ConstSpan inputs) const {
    std::vector<std::string> parts;
    for (Index k = 0; k < std::ssize(names_); ++k) {
      if (expression.reads(k, k)) parts.push_back(fmt::format("{} = {:.6g}", names_[k], inputs[k]));
    }
    if (parts.empty()) {
      for (const std::string& name : parameters_.names)
        parts.push_back(fmt::format("{} = {:.8g}", name, parameters_[name]));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  const Model& model_;
  Layout layout_;
  const Parameters& parameters_;
  const PlaceOfSite& x_of_;
  std::vector<std::string> names_;  ///< of the inputs
};

}  // namespace

std::optional<ComputationError> find_breakdown(const Model& model, const Parameters& parameters,
                                               Simulation& simulation, int steps,
                                               const PlaceOfSite& x_of) {
  const Examination examination(model, parameters, x_of);
  const Vector start(simulation.fields().begin(), simulation.fields().end());
  Vector state = start;
  for (int step = 0; step < steps; ++step) {
    simulation.step();
    const ConstSpan next = simulation.fields();
    if (std::isfinite(max_norm(next))) {
      state.assign(next.begin(), next.end());
      continue;
    }
    if (auto explosion = examination.explosion(start, state)) return explosion;
    return examination.undefined_term(state);
  }
  return std::nullopt;
}

}  // namespace shiftback
