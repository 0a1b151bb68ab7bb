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
  explicit Examination(const PlacedModel& placed)
      : model_(placed.model),
        layout_(model_.layout()),
        parameters_(placed.parameters),
        x_of_(placed.x_of),
        length_(placed.length) {
    for (const auto& field : model_.fields) names_.push_back(field.name);
    for (const auto& field : model_.fields) names_.push_back("ddx(" + field.name + ")");
    names_.insert(names_.end(), {"x", "length"});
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
        const Expression diffusion = field.diffusion.value_or(0);
        for (const auto& [key, term] :
             {std::pair{"reaction", &field.written_reaction}, std::pair{"drift", &field.drift},
              std::pair{"diffusion", &diffusion}}) {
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

  std::optional<ComputationError> unsound_transport(ConstSpan state, Index f) const {
    // The shift undershoots a sharp edge by less than this share.
    constexpr double least_negative_share = 0.05;
    const FieldEquation& field = model_.fields[f];
    const Expression velocity = (field.drift * Expression::input(f)).derivative(f);
    const double dx = layout_.grid.dx;
    Vector diffusions;
    double rate = 0;  // at which a site is emptied
    for (Index site = 0; site < layout_.grid.sites; ++site) {
      const Vector inputs = inputs_at(state, site);
      diffusions.push_back(field.diffusion.value_or(0).evaluate(parameters_.values, inputs));
      rate = std::max(rate, 2 * diffusions.back() / (dx * dx) +
                                std::abs(velocity.evaluate(parameters_.values, inputs)) / dx);
    }
    const auto least = std::ranges::min_element(diffusions);
    if (*least < -least_negative_share * max_norm(diffusions)) {
      return ComputationError(
          fmt::format("the diffusion of {} is {:.3g} at x = {:.6g}", field.name, *least,
                      x_of_(least - diffusions.begin())),
          "A negative diffusion has no smooth solutions, so keep to values where it is not");
    }
    if (!(rate * model_.dt > 1)) return std::nullopt;
    return ComputationError(
        fmt::format("the time step is too long for the transport of {}, which is explicit",
                    field.name),
        fmt::format("Lower lattice.dt to {:.2g} or less, or leave it out", 0.5 / rate));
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
    inputs.insert(inputs.end(), {x_of_(site), length_});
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
  double length_;
  std::vector<std::string> names_;  ///< of the inputs
};

}  // namespace

std::optional<ComputationError> unsound_transport(const PlacedModel& placed, ConstSpan state) {
  for (Index f = 0; f < std::ssize(placed.model.fields); ++f) {
    if (placed.model.fields[f].has_populations() || !placed.model.has_face_flux(f)) continue;
    if (auto fault = Examination(placed).unsound_transport(state, f)) return fault;
  }
  return std::nullopt;
}

std::optional<ComputationError> find_breakdown(const PlacedModel& placed, Simulation& simulation,
                                               int steps) {
  const Examination examination(placed);
  const Vector start(simulation.fields().begin(), simulation.fields().end());
  Vector state = start;
  for (int step = 0; step < steps; ++step) {
    simulation.step();
    const ConstSpan next = simulation.fields();
    if (std::isfinite(max_norm(next))) {
      state.assign(next.begin(), next.end());
      continue;
    }
    if (auto fault = unsound_transport(placed, start)) return fault;
    if (auto explosion = examination.explosion(start, state)) return explosion;
    return examination.undefined_term(state);
  }
  return std::nullopt;
}

}  // namespace shiftback
