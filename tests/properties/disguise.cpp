#include "properties/disguise.hpp"

#include <fmt/format.h>

#include <regex>

namespace shiftback {
namespace {

/// An expression of the original, in the variables of the disguise. `front` is the origin of x.
std::string translated(const std::string& expression, const Disguise& disguise, double front) {
  static const std::regex name(R"(ddx\((\w+)\)|\b[A-Za-z]\w*\b(?!\())");
  std::string text;
  auto done = expression.begin();
  for (std::sregex_iterator match(expression.begin(), expression.end(), name), end; match != end;
       ++match) {
    const std::string word = match->str();
    const double unit = (*match)[1].matched ? (disguise.is_mirrored ? -1 : 1) *
                                                  disguise.unit(match->str(1)) / disguise.unit("x")
                                            : disguise.unit(word);
    const std::string value = fmt::format("({}/({}))", word, unit);
    text.append(done, (*match)[0].first);
    text += word == "x" ? fmt::format("({}*({} - {}))", disguise.is_mirrored ? -1 : 1, value, front)
                        : value;
    done = (*match)[0].second;
  }
  return text.append(done, expression.end());
}

std::string field_section(const RandomField& field, const Disguise& disguise, double front,
                          bool gives_behind) {
  const double x = disguise.unit("x");
  const double t = disguise.unit("t");
  const double size = disguise.unit(field.name);
  std::string text = fmt::format("[[field]]\nname = '{}'\n", field.name);
  const auto add = [&](const char* key, double factor, const std::string& expression) {
    text += fmt::format("{} = '{}*({})'\n", key, factor, translated(expression, disguise, front));
  };
  if (field.diffusion > 0)
    add("diffusion", x * x / t, fmt::format("{}*({})", field.diffusion, field.share_of_diffusion));
  if (field.diffusion > 0 || disguise.drift != 0)
    add("drift", (disguise.is_mirrored ? -x : x) / t,
        fmt::format("{} + {}", field.drift, disguise.drift));
  if (!field.left.empty()) add(disguise.is_mirrored ? "right" : "left", size, field.left);
  if (!field.right.empty()) add(disguise.is_mirrored ? "left" : "right", size, field.right);
  add("reaction", size / t, field.reaction);
  add("guess", size, field.guess);
  if (!disguise.is_mirrored) {
    add("ahead", size, field.ahead);
    if (gives_behind && !field.behind.empty()) add("behind", size, field.behind);
  } else {
    if (!field.behind.empty()) add("ahead", size, field.behind);
    if (gives_behind) add("behind", size, field.ahead);
  }
  return text;
}

double log_uniform(Random& random, double decades) {
  return std::pow(10, random.real(-decades, decades));
}

void add_drift(Disguise& disguise, const RandomWave& wave, Random& random) {
  // The error of a lattice with a drift has no mirror symmetry.
  if (wave.has_pitchfork || wave.domain == RandomWave::Domain::walls) return;
  disguise.drift = random.real(-0.3, 0.3) / wave.dx;
}

void mirror(Disguise& disguise, const RandomWave& wave, Random& random) {
  disguise.is_mirrored = true;
  disguise.gives_both_states = random.whole(0, 1) == 1 && wave.domain == RandomWave::Domain::line;
}

void change_units(Disguise& disguise, const RandomWave& wave, Random& random) {
  for (const char* name : {"x", "t", "z"}) disguise.units[name] = log_uniform(random, 9);
  for (const RandomField& field : wave.fields) disguise.units[field.name] = log_uniform(random, 9);
  for (const auto& [name, value] : wave.parameters) disguise.units[name] = log_uniform(random, 9);
}

void reorder(Disguise& disguise, const RandomWave& wave, Random& random) {
  disguise.rotation = random.whole(1, std::max(1, static_cast<int>(wave.fields.size()) - 1));
}

void move_guess(Disguise& disguise, const RandomWave& wave, Random& random) {
  if (wave.domain == RandomWave::Domain::walls) return;
  disguise.guess_offset = random.real(-0.2, 0.2) * std::min(wave.room_behind, wave.room_ahead);
}

void lengthen(Disguise& disguise, const RandomWave& wave, Random& random) {
  if (wave.domain == RandomWave::Domain::line) disguise.more_room = random.real(0.3, 2);
}

/// At rest on zero or elsewhere, local or diffusing, and slower or faster than the wave.
void add_bystander(Disguise& disguise, const RandomWave& /*wave*/, Random& random) {
  const bool is_local = random.whole(0, 3) == 0;
  const std::string rest = fmt::format("{}", random.whole(0, 1) * random.real(-2, 2));
  disguise.bystander = {
      .name = "z",
      .diffusion = is_local ? 0 : 1.5 * log_uniform(random, 0.6),
      .reaction = fmt::format("{}*({} - z)", 0.2 * log_uniform(random, 1.3), rest),
      .ahead = rest,
      .behind = rest,
      .guess = rest};
}

}  // namespace

std::string Disguise::case_of(const RandomWave& wave) const {
  const double left = (1 + more_room) * (is_mirrored ? wave.room_ahead : wave.room_behind);
  const double sites = std::round((1 + more_room) * (wave.room_behind + wave.room_ahead) / wave.dx);
  std::vector<RandomField> fields = wave.fields;
  if (bystander) fields.push_back(*bystander);
  std::rotate(fields.begin(), fields.begin() + rotation % std::ssize(fields), fields.end());
  const bool lacks_a_state = std::ranges::count(fields, "", &RandomField::behind) > 0;
  const bool gives_behind =
      wave.needs_behind || gives_both_states || (is_mirrored && lacks_a_state);

  std::string text = "[parameters]\n";
  for (const auto& [name, value] : wave.parameters)
    text += fmt::format("{} = {:.17e}\n", name, value * unit(name));
  for (const RandomField& field : fields)
    text += field_section(field, *this, left + guess_offset, gives_behind);
  const double dx = wave.dx * unit("x");
  return text + fmt::format(
                    "[lattice]\nlength = {:.17e}\ndx = {:.17e}\ndt = {:.17e}\nperiodic = {}\n"
                    "[coarse]\nsteps = 15\nlifting_steps = 15\n[wave]\nsettle = {:.17e}\n{}",
                    sites * dx, dx, wave.dt() * unit("t"), wave.domain == RandomWave::Domain::ring,
                    wave.settle * unit("t"),
                    wave.domain == RandomWave::Domain::walls ? "speed = 'none'\n" : "");
}

const std::vector<Change>& changes() {
  static const std::vector<Change> all{{"a drift", add_drift},        {"the mirror image", mirror},
                                       {"other units", change_units}, {"another order", reorder},
                                       {"a moved guess", move_guess}, {"a longer domain", lengthen},
                                       {"a bystander", add_bystander}};
  return all;
}

}  // namespace shiftback
