#include <shiftback/case/case.hpp>

#include <shiftback/case/model_reader.hpp>
#include <shiftback/case/section_reader.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

void check_headings(const CaseDocument& document) {
  const std::vector<std::string> known{"parameters", "field",  "lattice", "stepper",
                                       "wave",       "coarse", "solver"};
  for (const auto& section : document.sections()) {
    if (section.name.empty() || std::ranges::find(known, section.name) != known.end()) continue;
    throw InputError(section.place, fmt::format(R"(unknown section "{}"; {})", section.name,
                                                suggest(section.name, known)));
  }
}

Speed read_speed(SectionReader& reader) {
  reader.set_default("speed", "selected");
  const auto* word = std::get_if<std::string>(&reader.entry("speed").value);
  // A text of letters and blanks or hyphens is a misspelt choice, unless it is made of pi.
  const auto is_in_word = [](unsigned char c) {
    return std::isalpha(c) != 0 || c == ' ' || c == '-';
  };
  const bool is_words =
      word != nullptr && (is_identifier(*word) || (std::ranges::all_of(*word, is_in_word) &&
                                                   word->find("pi") == std::string::npos));
  if (!is_words) return Speed::prescribed(reader.number("speed"));
  return reader.choice<Speed>("speed", {{"selected", Speed::selected()},
                                        {"critical", Speed::critical()},
                                        {"free", Speed::free()},
                                        {"none", Speed::none()}});
}

WaveSettings read_wave(CaseDocument::Section& section) {
  SectionReader reader(section, {"speed", "speed_guess", "settle", "closure"});
  WaveSettings wave{.speed = read_speed(reader)};
  if (reader.has("speed_guess")) wave.speed_guess = reader.number("speed_guess");
  reader.set_default("settle", wave.settle);
  if (reader.number("settle") != 0) wave.settle = reader.positive("settle");
  wave.closure = reader.choice<Closure>(
      "closure", {{"auto", Closure::automatic}, {"regularized", Closure::regularized}});
  return wave;
}

void read_coarse(CaseDocument::Section& section, Case& result) {
  constexpr int most_steps = 100'000;
  using Keys = std::vector<std::string>;
  SectionReader reader(
      section, result.program ? Keys{"shift"} : Keys{"lifting", "steps", "lifting_steps", "shift"});
  result.wave.shift = reader.choice<ShiftMethod>(
      "shift", {{"high-order", ShiftMethod::high_order}, {"euler", ShiftMethod::euler}});
  if (result.program) return;
  CoarseSettings& coarse = result.coarse;
  coarse.lifting =
      reader.choice<Lifting>("lifting", {{"constrained-runs", Lifting::constrained_runs},
                                         {"slaving", Lifting::slaving},
                                         {"weighted", Lifting::weighted}});
  if (reader.has("steps")) coarse.steps = reader.whole_number("steps", 1, most_steps);
  if (reader.has("lifting_steps")) {
    coarse.lifting_steps = reader.whole_number("lifting_steps", 1, most_steps);
  }
}

std::optional<ExternalProgram> read_program(CaseDocument& document) {
  const auto& sections = document.sections();
  if (std::ranges::find(sections, "stepper", &CaseDocument::Section::name) == sections.end())
    return std::nullopt;
  CaseDocument::Section& section = document.section("stepper");
  SectionReader reader(section, {"command", "directory", "duration", "timeout", "steps"});
  ExternalProgram program;
  const auto& command = reader.entry("command");
  if (!std::holds_alternative<CaseDocument::List>(command.value)) {
    reader.fail(
        "command",
        R"(no shell splits the command; write it as a list, such as ["python3", "model.py"])");
  }
  for (const auto& word : reader.list("command", command.value)) {
    if (!std::holds_alternative<std::string>(word))
      reader.fail("command", "each word of the command must be a text in quotes");
    program.command.push_back(std::get<std::string>(word));
  }
  if (program.command.empty()) reader.fail("command", "the command names no program");

  const Path directory = reader.has("directory")
                             ? reader.entry("directory").directory / reader.text("directory")
                             : command.directory / ".";
  program.directory = weakly_canonical(absolute(directory)).string();
  section.set({"directory", program.directory, command.place});
  program.duration = reader.positive("duration");
  reader.set_default("timeout", program.timeout);
  program.timeout = reader.positive("timeout");
  if (reader.has("steps")) program.steps = reader.whole_number("steps", 1, 1'000'000'000);
  return program;
}

SolverSettings read_solver(CaseDocument::Section& section) {
  SectionReader reader(
      section, {"jacobian", "preconditioner", "factorization", "tolerance", "max_iterations"});
  SolverSettings solver;
  solver.jacobian = reader.choice<JacobianMethod>(
      "jacobian",
      {{"exact", JacobianMethod::exact}, {"finite-difference", JacobianMethod::finite_difference}});
  solver.preconditioner =
      reader.choice<Preconditioner>("preconditioner", {{"pde", Preconditioner::pde},
                                                       {"probed", Preconditioner::probed},
                                                       {"none", Preconditioner::none}});
  solver.factorization = reader.choice<Factorization>(
      "factorization", {{"band", Factorization::band}, {"ifpack2", Factorization::ifpack2}});
  reader.set_default("tolerance", solver.tolerance);
  solver.tolerance = reader.positive("tolerance");
  reader.set_default("max_iterations", static_cast<double>(solver.max_iterations));
  solver.max_iterations = reader.whole_number("max_iterations", 1, 10'000);
  return solver;
}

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

/// The largest reaction of a field on the way from a state to the guess's values farthest from it.
double typical_reaction(const Case& given, const Parameters& parameters, ConstSpan state, Index f) {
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

}  // namespace

Case read_case(CaseDocument document) {
  check_headings(document);
  Case result{.document = std::move(document)};
  SectionReader top(result.document.section(""), {"name"});
  top.set_default("name", result.document.path().stem().string());
  result.name = top.text("name");
  result.wave = read_wave(result.document.section("wave"));
  result.program = read_program(result.document);
  read_model(result);
  read_coarse(result.document.section("coarse"), result);
  result.solver = read_solver(result.document.section("solver"));
  check_parameters(result, result.parameters);
  return result;
}

void check_parameters(const Case& given, const Parameters& parameters) {
  for (Index f = 0; f < std::ssize(given.model.fields); ++f) {
    const FieldEquation& field = given.model.fields[f];
    const double diffusion = field.diffusion.value_or(1).evaluate(parameters.values);
    if (!(diffusion > 0 && std::isfinite(diffusion))) {
      throw InputError(place_in_field(given.document, f, "diffusion"),
                       fmt::format("the diffusion of {} is {:.6g}{}; it must be positive (a field "
                                   "that does not diffuse has no such key)",
                                   field.name, diffusion, at_parameters(parameters)));
    }
    for (const Side side : both_sides) {
      if (given.wave.has_far_field()) check_steady(given, parameters, side, f);
    }
  }
}

}  // namespace shiftback
