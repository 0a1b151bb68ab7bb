#include "properties/random_wave.hpp"

#include <fmt/format.h>

#include <array>

namespace shiftback {
namespace {

/// From `behind` to `ahead`, with the tail exp(-decay x).
std::string ramp(const std::string& behind, const std::string& ahead, double decay) {
  return fmt::format("({1}) + (({0}) - ({1}))*(1 - tanh({2}*x))/2", behind, ahead, decay / 2);
}

RandomField front_field(std::string name, double diffusion, std::string reaction,
                        const std::string& behind, const std::string& ahead, double decay) {
  return {.name = std::move(name),
          .diffusion = diffusion,
          .reaction = std::move(reaction),
          .ahead = ahead,
          .behind = behind,
          .guess = ramp(behind, ahead, decay)};
}

/// The branch passes through a standing front, in either direction.
RandomWave bistable_front(Random& random) {
  const double a = random.real(0.15, 0.4);
  const bool retreats = random.whole(0, 1) == 1;
  return {.family = "bistable front",
          .parameters = {{"a", retreats ? 1 - a : a}, {"b", random.real(0, 0.5)}},
          .to = retreats ? 0.3 : 0.7,
          .fields = {front_field("u", 1, "u*(1 - u)*(u - a)*(1 + b*u)", "1", "0", 1)},
          .room_behind = 24,
          .room_ahead = 24};
}

/// The branch passes between pulled and pushed fronts.
RandomWave monostable_front(Random& random) {
  const double pulled = random.real(0.2, 1);
  const double pushed = random.real(3.5, 6);
  const bool starts_pulled = random.whole(0, 1) == 1;
  RandomWave wave{.family = "monostable front",
                  .parameters = {{"a", starts_pulled ? pulled : pushed}},
                  .to = starts_pulled ? pushed : pulled,
                  .fields = {front_field("u", 1, "u*(1 - u)*(1 + a*u)/4", "1", "0", 0.7)},
                  .room_behind = 50,
                  .room_ahead = 50};
  wave.fields[0].drift = fmt::format("{}*u", random.real(-0.05, 0.05));
  return wave;
}

/// Two species, of which the first wins; its rival is stable against it, or not.
RandomWave competition(Random& random, bool is_bistable) {
  const double decay = is_bistable ? 1 : 0.7;
  return {.family = is_bistable ? "strong competition" : "invasion",
          .parameters = {{"a", is_bistable ? random.real(1.3, 1.6) : random.real(0.6, 0.7)},
                         {"b", is_bistable ? random.real(2, 3) : random.real(1.2, 1.4)},
                         {"r", random.real(0.6, 1.2)}},
          .to = is_bistable ? 2.5 : 0.5,
          .fields = {front_field("u", 1, "u*(1 - u - a*v)", "1", "0", decay),
                     front_field("v", random.real(0.6, 1.4), "r*v*(1 - b*u - v)", "0", "1", decay)},
          .room_behind = is_bistable ? 30.0 : 70.0,
          .room_ahead = 40};
}

/// It leaves a state behind that depends on the wave.
RandomWave epidemic(Random& random) {
  RandomField infected{.name = "u",
                       .diffusion = 1,
                       .reaction = "u*(v - r)",
                       .behind = "0",
                       .guess = "0.2*sech(x/3)"};
  RandomField healthy =
      front_field("v", random.whole(0, 1) * random.real(0.5, 1), "-u*v", "0.15", "1", 0.5);
  healthy.behind.clear();
  return {.family = "epidemic",
          .parameters = {{"r", random.real(0.4, 0.5)}},
          .to = 0.55,
          .fields = {infected, healthy},
          .room_behind = 70,
          .room_ahead = 40};
}

RandomWave shock(Random& random) {
  RandomWave wave{.family = "shock",
                  .parameters = {{"high", random.real(0.9, 1.2)}, {"low", random.real(-0.5, 0)}},
                  .to = 1.5,
                  .fields = {front_field("u", 1, "0", "high", "low", 1)},
                  .room_behind = 36,
                  .room_ahead = 36,
                  .needs_behind = true};
  wave.fields[0].drift = fmt::format("u/2 + {}*u^2", random.real(0, 0.1));
  return wave;
}

/// The branch turns at a fold, where the pulse loses its stability.
RandomWave excitable_pulse(Random& random) {
  const RandomField activator{.name = "u",
                              .diffusion = 1,
                              .reaction = "u*(1 - u)*(u - a) - v",
                              .behind = "0",
                              .guess = "(tanh((x + 25)/3) - tanh(x/3))/2"};
  const RandomField recovery{.name = "v",
                             .diffusion = random.whole(0, 1) * random.real(0.5, 1),
                             .reaction = "eps*(u - g*v)",
                             .behind = "0",
                             .guess = "0.075*(1 - tanh((x + 25)/8))*exp(-(x/120)^2)"};
  return {.family = "excitable pulse",
          .parameters = {{"eps", random.real(0.003, 0.004)},
                         {"a", random.real(0.08, 0.1)},
                         {"g", random.real(1, 1.5)}},
          .to = 0.03,
          .fields = {activator, recovery},
          .room_behind = 240,
          .room_ahead = 60,
          .dx = 0.5,
          .settle = 300};
}

/// The threshold between decay and growth: it stands, and is unstable.
RandomWave nucleus(Random& random) {
  return {.family = "nucleus",
          .parameters = {{"a", random.real(0.2, 0.3)}},
          .to = 0.35,
          .fields = {{.name = "u",
                      .diffusion = 1,
                      .reaction = "u*(1 - u)*(u - a)",
                      .behind = "0",
                      .guess = "1.6*a*sech(sqrt(a)*x/2)^2"}},
          .room_behind = 32,
          .room_ahead = 32};
}

/// A standing front, which a slow inhibitor sets moving at a branch point.
RandomWave inhibited_front(Random& random) {
  const double diffusion = random.whole(0, 1) * random.real(0.4, 0.6);
  return {.family = "inhibited front",
          .parameters = {{"eps", random.real(0.35, 0.45)}, {"g", random.real(2, 2.4)}},
          .to = 0.08,
          .fields = {front_field("u", 1, "u - u^3 - v", "sqrt(1 - 1/g)", "-sqrt(1 - 1/g)", 1),
                     front_field("v", diffusion, "eps*(u - g*v)", "sqrt(1 - 1/g)/g",
                                 "-sqrt(1 - 1/g)/g", 1)},
          .room_behind = 30,
          .room_ahead = 30,
          .has_pitchfork = true};
}

/// A monostable front that crowding pushes, unless there is much diffusion without it.
RandomWave crowded_front(Random& random) {
  RandomWave wave{.family = "crowded front",
                  .parameters = {{"d", random.real(0.25, 0.35)}},
                  .to = random.real(0.7, 0.9),
                  .fields = {front_field("u", 2, "u*(1 - u)/4", "1", "0", 0.7)},
                  .room_behind = 50,
                  .room_ahead = 40};
  wave.fields[0].share_of_diffusion = "(d + u)/2";
  return wave;
}

RandomWave chemotactic_front(Random& random) {
  RandomWave wave{.family = "chemotactic front",
                  .parameters = {{"chi", random.real(0.5, 1)}, {"a", random.real(0.2, 0.3)}},
                  .to = -0.5,
                  .fields = {front_field("u", 1, "u*(1 - u)*(u - a)", "1", "0", 1),
                             front_field("v", random.real(0.6, 1), "u - v", "1", "0", 1)},
                  .room_behind = 26,
                  .room_ahead = 26};
  wave.fields[0].drift = "chi*ddx(v)";
  wave.fields[1].drift = fmt::format("{}*ddx(u)", random.real(-0.3, 0.3));
  return wave;
}

/// Heat between walls, in a medium that changes from one to the other. The branch turns at a fold.
RandomWave heated_slab(Random& random) {
  const RandomField heat{.name = "u",
                         .diffusion = 1,
                         .share_of_diffusion = random.whole(0, 1) == 1 ? "1" : "0.8 + x/25",
                         .reaction = fmt::format("a*exp(u)*(1 + {}*x)/30", random.real(-0.1, 0.1)),
                         .behind = "0",
                         .guess = "0.5 + 0*x",
                         .left = fmt::format("{}", random.real(0, 0.3)),
                         .right = "0"};
  return {.family = "heated slab",
          .parameters = {{"a", random.real(0.45, 0.55)}},
          .to = 2,
          .fields = {heat},
          .domain = RandomWave::Domain::walls,
          .room_behind = 5,
          .room_ahead = 5};
}

/// Of the lambda-omega kind, but without its symmetry. The branch passes the Eckhaus instability.
RandomWave wave_train(Random& random) {
  const double tilt = random.real(-0.05, 0.05);
  return {.family = "wave train",
          .parameters = {{"q", random.real(0.4, 0.6)}},
          .to = 1.6,
          .fields = {{.name = "u",
                      .diffusion = 1,
                      .reaction = fmt::format("(u - (u^2 + v^2)*(u - q*v) + {}*v^2)/4", tilt),
                      .behind = "0",
                      .guess = "0.9*cos(0.20943951*x)"},
                     {.name = "v",
                      .diffusion = 1,
                      .reaction = "(v - (u^2 + v^2)*(v + q*u))/4",
                      .behind = "0",
                      .guess = "0.9*sin(0.20943951*x)"}},
          .domain = RandomWave::Domain::ring,
          .room_behind = 15,
          .room_ahead = 15,
          .dx = 0.5};
}

/// Adds a field that follows the first. It acts back within the wave, but not on the far states,
/// and keeps the symmetry of a front that has one.
void add_follower(RandomWave& wave, Random& random) {
  RandomField& first = wave.fields.front();
  const std::string name = fmt::format("w{}", wave.fields.size());
  const std::string top = first.behind == first.ahead ? "1" : first.behind;
  if (!wave.needs_behind) {
    first.reaction += fmt::format(" + {}*({} - u)*(u - ({}))*(({}) - u)", random.real(-0.05, 0.05),
                                  name, first.ahead, top);
  }
  RandomField follower = first;
  follower.name = name;
  follower.diffusion = random.real(0.5, 1.5);
  follower.share_of_diffusion = "1";
  follower.drift = "0";
  follower.reaction = fmt::format("{}*(u - {})", random.real(0.7, 2), name);
  wave.fields.push_back(std::move(follower));
}

}  // namespace

double RandomWave::dt() const {
  return dx * dx / (3 * std::ranges::max(fields, {}, &RandomField::diffusion).diffusion);
}

RandomWave random_wave(unsigned seed) {
  const std::array<RandomWave (*)(Random&), family_count> families{
      bistable_front,
      monostable_front,
      [](Random& random) { return competition(random, true); },
      [](Random& random) { return competition(random, false); },
      epidemic,
      shock,
      excitable_pulse,
      nucleus,
      inhibited_front,
      crowded_front,
      chemotactic_front,
      heated_slab,
      wave_train};
  Random random(seed);
  RandomWave wave = families.at(seed % family_count)(random);
  const int count = random.whole(static_cast<int>(wave.fields.size()), 3);
  while (std::ssize(wave.fields) < count) add_follower(wave, random);
  return wave;
}

}  // namespace shiftback
