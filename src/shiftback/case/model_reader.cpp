#include <shiftback/case/model_reader.hpp>

#include <shiftback/case/guess_reader.hpp>
#include <shiftback/case/lattice_reader.hpp>
#include <shiftback/case/section_reader.hpp>
#include <shiftback/model/limits.hpp>
#include <shiftback/model/program.hpp>
#include <shiftback/model/scopes.hpp>
#include <shiftback/profile/profile_table.hpp>

#include <fmt/format.h>

#include <set>

namespace shiftback {
namespace {

using Keys = std::vector<std::string>;

constexpr std::size_t most_fields = 32;

/// Parameters and fields share one set of names, which are also the columns of tables.
class Names {
 public:
  void add(const std::string& name, const std::string& place) {
    static const std::set<std::string> reserved{"x",     "pi",   "ddx",   "speed",
                                                "point", "type", "label", "critical_speed"};
    if (!is_identifier(name)) {
      throw InputError(place,
                       fmt::format(R"("{}" cannot be a name; use letters, digits and _, and )"
                                   "start with a letter",
                                   name));
    }
    if (reserved.contains(name) || !taken_.insert(name).second) {
      throw InputError(place, fmt::format(R"(the name "{}" is {}; choose another)", name,
                                          reserved.contains(name) ? "reserved" : "taken already"));
    }
  }

 private:
  std::set<std::string> taken_;
};

Parameters read_parameters(CaseDocument::Section& section, Names& names) {
  Parameters parameters;
  for (const auto& entry : section.entries) {
    names.add(entry.key, entry.place);
    parameters.names.push_back(entry.key);
  }
  const SectionReader reader(section, parameters.names);
  for (const auto& name : parameters.names) parameters.values.push_back(reader.number(name));
  return parameters;
}

Vector read_weights(const SectionReader& reader) {
  const int count = reader.has("velocities") ? reader.whole_number("velocities", 3, 5) : 3;
  if (count == 4) reader.fail("velocities", "a field has 3 or 5 velocities");
  Vector weights(count, 1.0 / count);
  if (!reader.has("weights")) return weights;
  weights.clear();
  for (const auto& item : reader.list("weights", reader.entry("weights").value)) {
    weights.push_back(reader.expression("weights", item, {}).evaluate({}));
  }
  if (reader.has("velocities") ? std::ssize(weights) != count
                               : weights.size() != 3 && weights.size() != 5) {
    reader.fail("weights", "give a weight for each of the 3 or 5 velocities");
  }
  const double sum = std::reduce(weights.begin(), weights.end());
  if (!(std::abs(sum - 1) <= 1e-6) || std::ranges::min(weights) < 0 ||
      !std::equal(weights.begin(), weights.end(), weights.rbegin()) ||
      weights[weights.size() / 2] == sum) {
    reader.fail("weights",
                fmt::format("the weights sum to {:.8g}; they must sum to 1, be the same for "
                            "opposite velocities, not be "
                            R"(negative, and let something move, as in ["1/6", "2/3", "1/6"])",
                            sum));
  }
  scale(weights, 1 / sum);
  return weights;
}

void read_population_reaction(const SectionReader& reader, const Scope& scope,
                              FieldEquation& field) {
  const std::string key = "population_reaction";
  for (const auto& row : reader.list(key, reader.entry(key).value)) {
    auto& rates = field.population_reaction.emplace_back();
    for (const auto& item : reader.list(key, row))
      rates.push_back(reader.expression(key, item, scope));
  }
  const auto fits = [&](const auto& entries) { return entries.size() == field.weights.size(); };
  if (!fits(field.population_reaction) || !std::ranges::all_of(field.population_reaction, fits)) {
    reader.fail(key, fmt::format("with {0} velocities, {1} has {0} rows of {0} rates",
                                 field.weights.size(), key));
  }
}

void read_equation(SectionReader& reader, const Scopes& scopes, FieldEquation& field) {
  if (reader.has("diffusion")) field.diffusion = reader.expression("diffusion", scopes.local);
  if (field.diffusion && !field.diffusion->varies()) field.weights = read_weights(reader);
  for (const char* key : {"velocities", "weights", "population_reaction"}) {
    if (!reader.has(key) || field.has_populations()) continue;
    reader.fail(key,
                fmt::format("only a field with a diffusion {}has populations, which {} needs; {}",
                            field.diffusion ? "that is the same everywhere " : "", key,
                            field.diffusion ? "remove this key" : "add a diffusion"));
  }
  if (reader.has("drift")) field.drift = reader.expression("drift", scopes.with_slopes);
  if (reader.has("population_reaction")) read_population_reaction(reader, scopes.local, field);
  reader.set_default("reaction", 0.0);
  field.written_reaction = reader.expression("reaction", scopes.with_slopes);
}

void read_walls(const SectionReader& reader, const Scopes& scopes, const Case& given,
                FieldEquation& field) {
  for (const auto& [key, value] : {std::pair{"left", &field.left}, {"right", &field.right}}) {
    if (!reader.has(key)) continue;
    if (!given.wave.is_between_walls())
      reader.fail(key, given.wave.is_periodic
                           ? "a ring has no walls; remove this key"
                           : R"(only a steady state has walls; set wave.speed = "none", or give )"
                             R"(the states of a wave as "behind" and "ahead")");
    if (given.program)
      reader.fail(key, "a black box has walls of its own; hold the value in its program");
    if (!field.diffusion) reader.fail(key, "a wall can only hold a field that has a diffusion");
    *value = reader.expression(key, scopes.constant);
  }
  if (given.wave.is_between_walls() && !given.program && !field.diffusion && reader.has("drift"))
    reader.fail("drift",
                "between walls, a field that drifts piles up without end unless it diffuses; add a "
                "diffusion, or set lattice.periodic = true");
}

void read_diffuses(SectionReader& reader, bool has_equations, FieldEquation& field) {
  if (has_equations && !reader.has("diffuses")) return;
  const bool diffuses = reader.choice<bool>("diffuses", {{"true", true}, {"false", false}});
  if (has_equations && diffuses != field.diffusion.has_value()) {
    reader.fail(
        "diffuses",
        "in an approximate PDE, just the fields that diffuse have a diffusion; give that, or "
        "remove this key");
  }
  if (diffuses && !has_equations) field.diffusion = 1;  // how much, only the program knows
}

Expression read_behind(const SectionReader& reader, const Scopes& scopes,
                       const WaveSettings& wave) {
  // A ring ignores it, so that a stored wave can be put on one.
  if (!wave.has_open_ends() && !wave.is_periodic) {
    reader.fail(
        "behind",
        fmt::format(
            "{} lies between no-flux walls, which take no state behind; remove this key",
            wave.has_far_field() ? "with the regularized closure, the wave" : "a steady state"));
  }
  return reader.expression("behind", scopes.constant);
}

void look_for_equations(const std::vector<SectionReader>& readers, Case& result) {
  CaseDocument& document = result.document;
  const auto any_has = [&](const char* key) {
    return std::ranges::any_of(readers, [&](const auto& reader) { return reader.has(key); });
  };
  if (result.program)
    result.program->has_approximation =
        any_has("diffusion") || any_has("drift") || any_has("reaction");
  if (readers.empty() || (result.has_equations() && !any_has("diffusion"))) {
    throw InputError(
        readers.empty() ? document.path().string() : document.fields().front()->place,
        fmt::format("the case has no [[field]] with a diffusion; {} needs at least one",
                    result.program ? "an approximate PDE" : "a lattice"));
  }
}

void take_limits(Case& given) {
  Model& model = given.model;
  const Index count = std::ssize(model.fields);
  const auto is_zero_at_rest = [&](const Expression& formula) {
    return given.wave.has_far_field() && std::ranges::any_of(both_sides, [&](Side side) {
             Vector inputs(model.inputs().written());  // no slopes
             std::ranges::transform(model.given_state(given.parameters, side), inputs.begin(),
                                    [](const auto& value) { return value.value_or(std::nan("")); });
             return formula.evaluate(given.parameters.values, inputs) == 0;
           });
  };
  for (FieldEquation& field : model.fields) {
    field.reaction = with_limits(field.written_reaction, count, is_zero_at_rest);
    // Its domain is no longer than it must be, so its tails do not fall to rounding.
    if (model.is_tuned) field.reaction = with_guarded_powers(field.reaction, is_zero_at_rest);
    if (field.diffusion) field.diffusion = with_guarded_powers(*field.diffusion, is_zero_at_rest);
  }
}

}  // namespace

void read_model(Case& result) {
  CaseDocument& document = result.document;
  Model& model = result.model;
  Names names;
  result.parameters = read_parameters(document.section("parameters"), names);

  std::vector<SectionReader> readers;
  for (auto* section : document.fields()) {
    if (readers.size() == most_fields)
      throw InputError(section->place, fmt::format("a case has {} fields at most", most_fields));
    Keys keys{"diffusion", "drift", "reaction"};
    if (result.program) {
      keys.emplace_back("diffuses");
    } else {
      keys.insert(keys.end(), {"velocities", "weights", "population_reaction"});
    }
    keys.insert(keys.end(), {"name", "ahead", "behind", "left", "right", "guess", "guess_file"});
    const auto& reader = readers.emplace_back(*section, keys);
    model.fields.push_back({.name = reader.text("name")});
    names.add(model.fields.back().name, reader.entry("name").place);
  }
  look_for_equations(readers, result);
  read_lattice(result);

  const Scopes scopes(result.parameters, model, result.wave.is_between_walls());
  const bool needs_ahead =
      !result.wave.has_open_ends() ||
      std::ranges::any_of(readers, [](const auto& reader) { return !reader.has("behind"); });
  for (std::size_t f = 0; f < readers.size(); ++f) {
    if (!result.wave.has_far_field()) readers[f].set_default("ahead", 0.0);
    if (needs_ahead || readers[f].has("ahead"))
      model.fields[f].ahead = readers[f].expression("ahead", scopes.constant);
    if (readers[f].has("behind"))
      model.fields[f].behind = read_behind(readers[f], scopes, result.wave);
    if (result.has_equations()) read_equation(readers[f], scopes, model.fields[f]);
    if (result.program) read_diffuses(readers[f], result.has_equations(), model.fields[f]);
    read_walls(readers[f], scopes, result, model.fields[f]);
    result.guesses.push_back(read_guess(readers[f], scopes.guess, result, model.fields[f]));
  }
  sample_guesses(result);
  take_limits(result);
}

}  // namespace shiftback
