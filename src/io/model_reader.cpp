#include <shiftback/io/model_reader.hpp>

#include <shiftback/io/profile_table.hpp>
#include <shiftback/io/section_reader.hpp>

#include <fmt/core.h>

#include <set>

namespace shiftback {
namespace {

constexpr Index fewest_sites = 16;
constexpr Index most_sites = 50'000'000;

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

void read_lattice(CaseDocument::Section& section, Model& model) {
  const SectionReader reader(section, {"length", "dx", "dt"});
  const double length = reader.positive("length");
  const double dx = reader.positive("dx");
  model.dt = reader.positive("dt");
  const double sites = length / dx;
  const std::string blamed = reader.entry("dx").place.starts_with("--set") ? "dx" : "length";
  if (sites < fewest_sites - 0.5 || sites > most_sites) {
    reader.fail(blamed, fmt::format("length / dx gives {:.6g} sites; a lattice has from {} to {}",
                                    sites, fewest_sites, most_sites));
  }
  if (std::abs(sites - std::round(sites)) > 1e-9 * sites) {
    reader.fail(blamed,
                fmt::format("the length {} is no multiple of dx = {}; use {:.12g} or {:.12g}",
                            length, dx, std::floor(sites) * dx, std::ceil(sites) * dx));
  }
  model.grid = {std::lround(sites), dx};
}

/// The names that each kind of formula may use.
struct Scopes {
  Scope constant;
  Scope guess;
  Scope drift;
  Scope reaction;

  Scopes(const Parameters& parameters, const Model& model) {
    for (Index k = 0; k < std::ssize(parameters.names); ++k) {
      constant.values[parameters.names[k]] = Expression::parameter(k);
    }
    constant.forbidden["x"] = "a wave only travels in a medium that is the same everywhere";
    drift = constant;
    const Index count = std::ssize(model.fields);
    for (Index f = 0; f < count; ++f) {
      const std::string& name = model.fields[f].name;
      constant.forbidden[name] = "that may depend on parameters, but not on fields";
      drift.values[name] = Expression::input(f);
    }
    reaction = drift;
    for (Index f = 0; f < count; ++f) {
      reaction.slopes[model.fields[f].name] = Expression::input(count + f);
    }
    guess = constant;
    guess.values["x"] = Expression::input(0);
    guess.values.try_emplace("length", model.grid.length());
  }
};

void read_equation(SectionReader& reader, const Scopes& scopes, FieldEquation& field) {
  if (reader.has("diffusion")) field.diffusion = reader.expression("diffusion", scopes.constant);
  if (reader.has("drift")) {
    if (!field.diffusion) {
      reader.fail("drift",
                  "only a field with a diffusion has populations that can drift; add a "
                  "diffusion, or write the transport into the reaction with ddx");
    }
    field.drift = reader.expression("drift", scopes.drift);
  }
  reader.set_default("reaction", 0.0);
  field.reaction = reader.expression("reaction", scopes.reaction);
  field.ahead = reader.expression("ahead", scopes.constant);
}

Vector read_guess(const SectionReader& reader, const Scope& scope, const Case& given) {
  const Grid& grid = given.model.grid;
  if (reader.has("guess_file")) {
    if (reader.has("guess")) reader.fail("guess_file", "give either guess or guess_file, not both");
    const Path path = reader.entry("guess_file").directory / reader.text("guess_file");
    if (!exists(path)) {
      reader.fail("guess_file", fmt::format("there is no file {}; a relative name starts from the "
                                            "folder of the case file",
                                            path.string()));
    }
    return read_profile(path, reader.text("name"), grid);
  }
  const Expression formula = reader.expression("guess", scope);
  Vector profile(grid.sites);
  for (Index i = 0; i < grid.sites; ++i) {
    const double x = grid.x(i);
    profile[i] = formula.evaluate(given.parameters.values, {&x, 1});
    if (std::isfinite(profile[i])) continue;
    reader.fail("guess", fmt::format("the guess is {} at x = {:.6g}; it must be finite everywhere",
                                     std::isnan(profile[i]) ? "undefined" : "infinite", x));
  }
  return profile;
}

}  // namespace

void read_model(Case& result) {
  CaseDocument& document = result.document;
  Model& model = result.model;
  Names names;
  result.parameters = read_parameters(document.section("parameters"), names);

  std::vector<SectionReader> readers;
  for (auto* section : document.fields()) {
    const auto& reader = readers.emplace_back(
        *section, std::vector<std::string>{"name", "diffusion", "drift", "reaction", "ahead",
                                           "guess", "guess_file"});
    model.fields.push_back({.name = reader.text("name")});
    names.add(model.fields.back().name, reader.entry("name").place);
  }
  if (std::ranges::none_of(readers, [](const auto& reader) { return reader.has("diffusion"); })) {
    throw InputError(readers.empty() ? document.path().string() : document.fields().front()->place,
                     "the case has no [[field]] with a diffusion; a lattice needs at least one");
  }
  read_lattice(document.section("lattice"), model);

  const Scopes scopes(result.parameters, model);
  for (std::size_t f = 0; f < readers.size(); ++f) {
    if (result.wave.speed.rule == Speed::Rule::none) readers[f].set_default("ahead", 0.0);
    read_equation(readers[f], scopes, model.fields[f]);
    std::ranges::copy(read_guess(readers[f], scopes.guess, result),
                      std::back_inserter(result.guess));
  }
}

}  // namespace shiftback
