#include <shiftback/case/rest_states.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

std::string place_in_field(const CaseDocument& document, Index field, std::string_view key) {
  const auto& sections = document.sections();
  const auto first = std::ranges::find(sections, "field", &CaseDocument::Section::name);
  return (first + field)->find(key)->place;
}

/// Such as " at D = 1, a = 0.25".
std::string at_parameters(const Parameters& parameters) {
  std::string text;
  for (const std::string& name : parameters.names) {
    text += fmt::format("{} {} = {:.8g}", text.empty() ? " at" : ",", name, parameters[name]);
  }
  return text;
}

/// A reaction that rises steeply with some field, as an Arrhenius rate does, where it levels off
/// again. Zero for any other.
double reaction_once_lit(const Model& model, const Parameters& parameters, ConstSpan state,
                         Index f) {
  constexpr int widest_power = 120;
  constexpr double steep = 16;  // per doubling
  for (std::size_t k = 0; k < state.size(); ++k) {
    Vector raised(state.begin(), state.end());
    double before = HUGE_VAL;
    bool was_steep = false;
    for (int power = -widest_power; power <= widest_power; ++power) {
      raised[k] = state[k] + std::ldexp(1, power);
      const double rate = std::abs(model.reactions(parameters, raised)[f]);
      if (was_steep && rate < 2 * before) return before;
      was_steep = was_steep || rate > steep * before;
      before = rate;
    }
  }
  return 0;
}

/// The largest reaction of a field on the way from a state to the guess's values farthest from it.
double typical_reaction(const Case& given, const Parameters& parameters, ConstSpan state, Index f) {
  if (given.guess.empty()) return reaction_once_lit(given.model, parameters, state, f);
  double largest = 0;
  for (const double share : {0.3, 0.7}) {
    Vector between(state.size());
    for (std::size_t k = 0; k < state.size(); ++k) {
      const auto [min, max] = given.guess_extremes[k];
      between[k] = std::lerp(state[k], max - state[k] > state[k] - min ? max : min, share);
    }
    if (const double rate = std::abs(given.model.reactions(parameters, between)[f]);
        std::isfinite(rate))
      largest = std::max(largest, rate);
  }
  return largest;
}

/// As far as the state is given: a reaction that needs another value is left to the solver.
void check_steady(const Case& given, const Parameters& parameters, Side side, Index f) {
  const Index count = std::ssize(given.model.fields);
  const FieldEquation& field = given.model.fields[f];
  const PartialState state = given.model.given_state(parameters, side);
  Vector inputs(2 * count);  // no slopes
  for (Index k = 0; k < count; ++k) {
    if (!state[k] && (k == f || field.reaction.reads(k, k))) return;
    inputs[k] = state[k].value_or(0);
  }
  const double rate = field.reaction.evaluate(parameters.values, inputs);

  // A state that is given to seven digits will do, and so will rounding at zero.
  double allowed = 1e-9 * typical_reaction(given, parameters, ConstSpan(inputs).first(count), f);
  for (Index k = 0; k < count; ++k) {
    if (inputs[k] == 0) continue;
    const double slope = field.reaction.derivative(k).evaluate(parameters.values, inputs);
    allowed += 1e-6 * std::abs(slope * inputs[k]);
  }
  if (std::abs(rate) <= allowed && std::isfinite(inputs[f])) return;
  std::vector<std::string> values;
  for (const auto& value : state) values.push_back(value ? fmt::format("{:.8g}", *value) : "any");
  throw InputError(place_in_field(given.document, f, key_of(side)),
                   fmt::format(R"(the "{}" state ({}) is not steady{}: the reaction of {} is )"
                               "{:.3g} there; give a state at which every reaction is zero",
                               key_of(side), fmt::join(values, ", "), at_parameters(parameters),
                               field.name, rate));
}

std::optional<RestState> rest_state_of(const Case& given, Side side) {
  std::vector<Expression> formulas;
  std::vector<Expression> reactions;
  Vector ranges;
  for (std::size_t f = 0; f < given.model.fields.size(); ++f) {
    const FieldEquation& field = given.model.fields[f];
    const auto& formula = side == Side::left ? field.behind : field.ahead;
    if (!formula) return std::nullopt;
    formulas.push_back(*formula);
    reactions.push_back(field.reaction);
    // Without a guess to measure it by, a value may be off by half.
    constexpr double multiple_of_value = 5;
    ranges.push_back(given.guess.empty()
                         ? multiple_of_value * std::abs(formula->evaluate(given.parameters.values))
                         : given.guess_extremes[f].max - given.guess_extremes[f].min);
  }
  return RestState::near(std::move(formulas), std::move(reactions), given.parameters.values,
                         std::move(ranges));
}

void check_rest_state(const Case& given, const Parameters& parameters, Side side) {
  if (const auto& rest = given.model.rest_state(side)) {
    if (rest->at(parameters.values)) return;
    throw InputError(
        place_in_field(given.document, 0, key_of(side)),
        fmt::format(
            R"(the "{}" state is not steady{}, and on the way there it ends, as at a fold; keep to nearer values)",
            key_of(side), at_parameters(parameters)));
  }
  for (Index f = 0; f < std::ssize(given.model.fields); ++f)
    check_steady(given, parameters, side, f);
}

}  // namespace

void find_rest_states(Case& given) {
  // Neither a black box nor a population shows its reactions here.
  if (!given.wave.has_far_field() || given.program || given.model.has_population_reactions())
    return;
  given.model.rest_behind = rest_state_of(given, Side::left);
  given.model.rest_ahead = rest_state_of(given, Side::right);
  write_rest_states(given, given.parameters, given.document);
}

void write_rest_states(const Case& given, const Parameters& parameters, CaseDocument& document) {
  for (const Side side : both_sides) {
    const auto& rest = given.model.rest_state(side);
    if (!rest) continue;
    const auto values = rest->at(parameters.values);
    if (!values || rest->is_as_written(parameters.values, *values)) continue;
    for (std::size_t f = 0; f < values->size(); ++f) {
      CaseDocument::Section& field = *document.fields()[f];
      field.set({key_of(side), (*values)[f], field.find(key_of(side))->place});
    }
  }
}

void check_parameters(const Case& given, const Parameters& parameters) {
  for (Index f = 0; f < std::ssize(given.model.fields); ++f) {
    const FieldEquation& field = given.model.fields[f];
    if (!field.has_populations()) continue;
    const double diffusion = field.diffusion.value().evaluate(parameters.values);
    if (!(diffusion > 0 && std::isfinite(diffusion))) {
      throw InputError(place_in_field(given.document, f, "diffusion"),
                       fmt::format("the diffusion of {} is {:.6g}{}; it must be positive (a field "
                                   "that does not diffuse has no such key)",
                                   field.name, diffusion, at_parameters(parameters)));
    }
  }
  for (const Side side : both_sides) {
    if (given.wave.has_far_field() && !given.program) check_rest_state(given, parameters, side);
  }
}

}  // namespace shiftback
