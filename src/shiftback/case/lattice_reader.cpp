#include <shiftback/case/lattice_reader.hpp>

#include <shiftback/case/section_reader.hpp>
#include <shiftback/error/error.hpp>

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace shiftback {
namespace {

using Words = std::vector<std::string>;

/// Of a lattice that the program chooses.
constexpr double default_accuracy = 1e-3;

Grid read_grid(const SectionReader& reader, Index fields) {
  constexpr Index fewest_sites = 16;
  constexpr Index most_unknowns = 50'000'000;
  const double length = reader.positive("length");
  const double dx = reader.positive("dx");
  const double sites = length / dx;
  const Index most_sites = most_unknowns / fields;
  const std::string blamed = reader.entry("dx").place.starts_with("--set") ? "dx" : "length";
  if (sites < fewest_sites - 0.5 || sites > most_sites) {
    reader.fail(blamed, fmt::format("length / dx gives {:.6g} sites; a lattice has from {} to {}",
                                    sites, fewest_sites, most_sites));
  }
  return {std::lround(sites), dx};
}

void require_whole_sites(const SectionReader& reader, const Grid& grid) {
  const double length = reader.positive("length");
  const double sites = length / grid.dx;
  if (std::abs(sites - grid.sites) <= 1e-9 * sites) return;
  reader.fail(reader.entry("dx").place.starts_with("--set") ? "dx" : "length",
              fmt::format("the length {} is no multiple of dx = {}; use {:.12g} or {:.12g}", length,
                          grid.dx, std::floor(sites) * grid.dx, std::ceil(sites) * grid.dx));
}

/// Those that are missing, and those whose values are only a start, unless they were just set.
std::set<std::string> chosen_keys(const SectionReader& reader, const Words& keys) {
  std::set<std::string> chosen;
  for (const std::string& key : keys) {
    if (!reader.has(key)) chosen.insert(key);
  }
  if (!reader.has("chosen")) return chosen;
  const auto is_set = [&](const std::string& key) {
    return reader.entry(key).place.starts_with("--set");
  };
  for (const auto& item : reader.list("chosen", reader.entry("chosen").value)) {
    const auto* key = std::get_if<std::string>(&item);
    if (key == nullptr || std::ranges::count(keys, *key) == 0)
      reader.fail("chosen",
                  fmt::format(R"("chosen" lists some of "{}")", fmt::join(keys, R"(", ")")));
    if (!reader.has(*key) || !is_set(*key) || is_set("chosen")) chosen.insert(*key);
  }
  return chosen;
}

/// What makes the model more than its PDE, if anything does.
std::optional<std::string> own_part(Case& given) {
  if (given.program) return "a black box";
  for (const auto* field : given.document.fields()) {
    for (const char* key : {"velocities", "weights", "population_reaction"}) {
      if (field->find(key) != nullptr) return fmt::format(R"(a field with "{}")", key);
    }
  }
  return std::nullopt;
}

double read_accuracy(const SectionReader& reader, CaseDocument& document) {
  // Below this, rounding takes over.
  constexpr double least = 1e-8;
  constexpr double most = 0.1;
  for (const auto* field : document.fields()) {
    if (field->find("population_reaction") == nullptr) continue;
    reader.fail("accuracy",
                "reactions between populations belong to their lattice, and a finer one is another "
                "model; leave out the accuracy");
  }
  const double accuracy = reader.positive("accuracy");
  if (accuracy < least || accuracy > most)
    reader.fail("accuracy",
                fmt::format("the accuracy is a relative error from {:g} to {:g}, not {:g}", least,
                            most, accuracy));
  return accuracy;
}

void require_keys(Case& given, const std::set<std::string>& chosen) {
  const auto own = own_part(given);
  for (const std::string& key : chosen) {
    const bool is_length = key == "length";
    if (is_length ? !given.program && given.wave.has_far_field() : !own) continue;
    throw InputError(
        given.document.section("lattice").place,
        fmt::format(R"([lattice] lacks "{0}", which {1} needs; add a line {0} = ...)", key,
                    !is_length || given.program ? own.value_or("")
                    : given.wave.is_periodic    ? "a ring"
                                                : "a steady state"));
  }
}

}  // namespace

void read_lattice(Case& result) {
  using TimeStep = Adaptation::TimeStep;
  const Words sizes = result.program ? Words{"length", "dx"} : Words{"length", "dx", "dt"};
  Words keys = sizes;
  keys.insert(keys.end(), {"periodic", "grow", "accuracy", "chosen"});
  CaseDocument::Section& section = result.document.section("lattice");
  SectionReader reader(section, keys);
  if (reader.has("periodic"))
    result.wave.is_periodic = reader.choice<bool>("periodic", {{"false", false}, {"true", true}});
  auto chosen = chosen_keys(reader, sizes);
  // A stored wave that is put on a ring keeps the length that it was given.
  if (result.wave.is_periodic && reader.has("length")) chosen.erase("length");
  require_keys(result, chosen);
  section.erase("chosen");
  if (!chosen.empty())
    section.set({"chosen", CaseDocument::List(chosen.begin(), chosen.end()), section.place});

  Adaptation& adaptation = result.adaptation;
  adaptation.grows = reader.choice<bool>("grow", {{"true", true}, {"false", false}}) &&
                     result.wave.has_open_ends();
  adaptation.chooses_length = chosen.contains("length");
  if (reader.has("accuracy"))
    adaptation.accuracy = read_accuracy(reader, result.document);
  else if (chosen.contains("dx") && chosen.contains("dt"))
    adaptation.accuracy = default_accuracy;
  adaptation.chooses_dx = adaptation.accuracy || chosen.contains("dx");
  if (adaptation.accuracy || chosen.contains("dt"))
    adaptation.time_step = own_part(result) ? TimeStep::scaled : TimeStep::chosen;

  Model& model = result.model;
  model.is_tuned = chosen.contains("dx") || adaptation.time_step == TimeStep::chosen;
  if (reader.has("dt")) model.dt = reader.positive("dt");
  if (reader.has("length")) result.length = reader.positive("length");
  if (reader.has("dx")) model.grid.dx = reader.positive("dx");
  if (!reader.has("length") || !reader.has("dx")) return;
  model.grid = read_grid(reader, std::ssize(model.fields));
  if (!chosen.contains("dx") && !chosen.contains("length")) require_whole_sites(reader, model.grid);
  if (chosen.contains("dx") && std::abs(model.grid.length() / *result.length - 1) > 1e-9)
    model.grid.dx = *result.length / model.grid.sites;
}

void set_mesh(Case& given, const Mesh& mesh) {
  given.model.grid = mesh.grid;
  given.model.dt = mesh.dt;
  given.length = mesh.grid.length();
  CaseDocument::Section& section = given.document.section("lattice");
  for (const auto& [key, value] : {std::pair{"length", mesh.grid.length()},
                                   std::pair{"dx", mesh.grid.dx}, std::pair{"dt", mesh.dt}})
    if (!given.program || key != std::string_view("dt"))
      section.set({key, value, given.document.place_of(std::string("lattice.") + key)});
}

}  // namespace shiftback
