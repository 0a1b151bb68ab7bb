#include <shiftback/case/guess_reader.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/model/program.hpp>
#include <shiftback/profile/profile_table.hpp>
#include <shiftback/profile/user_table.hpp>

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace shiftback {
namespace {

FieldGuess table_guess(const SectionReader& reader, const Case& given, const FieldEquation& field) {
  constexpr std::size_t most_megabytes = 1000;
  if (reader.has("guess")) reader.fail("guess_file", "give either guess or guess_file, not both");
  const Path path = reader.entry("guess_file").directory / reader.text("guess_file");
  if (!exists(path)) {
    reader.fail("guess_file", fmt::format("there is no file {}; a relative name starts from the "
                                          "folder of the case file",
                                          path.string()));
  }
  const auto ahead = given.wave.has_far_field() && field.ahead
                         ? std::optional(field.ahead->evaluate(given.parameters.values))
                         : std::nullopt;
  FieldGuess guess{
      [=, name = field.name](const Grid& grid) { return read_profile(path, name, grid, ahead); }};
  if (!given.length)
    guess.length = read_samples(read_text(path, most_megabytes), path, field.name).x.back();
  return guess;
}

Vector sampled(const Expression& expression, const Vector& parameters, const Grid& grid,
               const std::string& place) {
  Program formula({expression});
  formula.bind(parameters);
  Vector x(grid.sites);
  for (Index i = 0; i < grid.sites; ++i) x[i] = grid.x(i);
  const Vector length(grid.sites, grid.length());
  Vector profile(grid.sites);
  formula.run(std::array<const double*, 2>{x.data(), length.data()}, std::array{profile.data()},
              grid.sites);
  for (Index i = 0; i < grid.sites; ++i) {
    if (std::isfinite(profile[i])) continue;
    throw InputError(place,
                     fmt::format("the guess is {} at x = {:.6g}; it must be finite everywhere",
                                 std::isnan(profile[i]) ? "undefined" : "infinite", x[i]));
  }
  return profile;
}

}  // namespace

FieldGuess read_guess(const SectionReader& reader, const Scope& scope, const Case& given,
                      const FieldEquation& field) {
  if (reader.has("guess_file")) return table_guess(reader, given, field);
  // The program's own start rests on equations, which these do not show in full.
  const bool is_needed = !given.has_equations() || !field.population_reaction.empty();
  if (!reader.has("guess") && !is_needed) return {};
  return {[expression = reader.expression("guess", scope), parameters = given.parameters.values,
           place = reader.entry("guess").place](const Grid& grid) {
    return sampled(expression, parameters, grid, place);
  }};
}

void sample_guesses(Case& given) {
  const bool has_all = std::ranges::all_of(
      given.guesses, [](const FieldGuess& guess) { return static_cast<bool>(guess.on); });
  given.guess_extremes.resize(given.guesses.size());
  for (std::size_t f = 0; f < given.guesses.size(); ++f) {
    if (given.model.grid.sites == 0 || !given.guesses[f].on) continue;
    const Vector profile = given.guesses[f].on(given.model.grid);
    given.guess_extremes[f] = std::ranges::minmax(profile);
    if (has_all) given.guess.insert(given.guess.end(), profile.begin(), profile.end());
  }
}

}  // namespace shiftback
