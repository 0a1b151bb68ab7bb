#include <shiftback/store/auto_export.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>

#include <array>

namespace shiftback {
namespace {

/// Fortran's ES19.10E3.
std::string fortran_number(double value) {
  std::string text = fmt::format("{:.10E}", value);
  if (text[text.size() - 4] == 'E') text.insert(text.size() - 2, "0");
  return fmt::format("{:>19}", text);
}

/// AUTO's reader cuts the header by bytes, and takes only ASCII.
std::string in_latin(std::string name) {
  const auto letters = split(
      "α alpha,β beta,γ gamma,δ delta,ε eps,ζ zeta,η eta,θ theta,ι iota,κ kappa,λ lambda,μ mu,ν "
      "nu,ξ xi,ο omicron,π pi,ρ rho,σ sigma,τ tau,υ upsilon,φ phi,χ chi,ψ psi,ω omega,"
      "Γ Gamma,Δ Delta,Θ Theta,Λ Lambda,Ξ Xi,Π Pi,Σ Sigma,Φ Phi,Ψ Psi,Ω Omega",
      ',');
  for (const std::string_view letter : letters) {
    const auto both = split(letter, ' ');
    replace_all(name, both.front(), both.back());
  }
  std::erase_if(name, [](unsigned char c) { return (c & 0xc0U) == 0x80; });
  std::ranges::replace_if(
      name, [](unsigned char c) { return c > '~'; }, 'x');
  return name;
}

struct Column {
  std::string stem;
  std::string ending;  ///< of a measure of a field
};

std::vector<Column> columns_of(const StoredRun& run) {
  std::vector<Column> columns{{run.varied().empty() ? "speed" : run.column_of(run.varied())},
                              {"L2-NORM"}};
  for (const std::string& name : {run.column_of(run.note("solved_for")), std::string("speed")}) {
    if (!name.empty() && std::ranges::count(columns, name, &Column::stem) == 0)
      columns.push_back({name});
  }
  if (run.own_number("period", 0)) columns.push_back({run.own_column("period")});
  for (const std::string& field : run.fields())
    columns.insert(columns.end(), {{field, "_max"}, {field, "_min"}, {field, "_behind"}});
  return columns;
}

/// Each within AUTO's 14 characters, with its ending, and unlike the others.
std::vector<std::string> headings_of(const std::vector<Column>& columns) {
  constexpr std::size_t longest = 14;
  std::vector<std::string> headings;
  for (const auto& [stem, ending] : columns) {
    std::string heading;
    for (int number = 1; heading.empty() || std::ranges::count(headings, heading) > 0; ++number) {
      const std::string tail = (number > 1 ? fmt::format("~{}", number) : "") + ending;
      heading = in_latin(stem).substr(0, longest - tail.size()) + tail;
    }
    headings.push_back(std::move(heading));
  }
  return headings;
}

/// The root mean square over x, which is what AUTO's norm is for a boundary value problem.
double norm_of(const Table& profile) {
  double squares = 0;
  for (const std::string& name : profile.names()) {
    if (name != "x") squares += std::pow(norm(profile.numbers(name)), 2);
  }
  return std::sqrt(squares / profile.size());
}

}  // namespace

std::string format_for_auto(const StoredRun& run) {
  constexpr std::array auto_types{0,  9, -4, 2,   3,   1,   -4,  -4, -9,
                                  -4, 7, 8,  -22, -21, -32, -23, -4};  // in the order of PointType
  static_assert(auto_types.size() == point_codes.size());
  const Table& branch = run.branch();
  if (branch.size() > 99'999)
    throw InputError(run.path().string(), "AUTO's format holds 99999 points at most");

  const auto columns = columns_of(run);
  std::string text = "   0\n   0    PT  TY  LAB";
  for (const std::string& heading : headings_of(columns))
    text += fmt::format("    {:<15}", heading);
  const auto types = branch.texts("type");
  const auto verdicts = run.verdicts("");
  const Vector numbers = branch.numbers(run.own_column("branch"));
  int count = 0;
  for (Index row = 0; row < branch.size(); ++row) {
    count = row > 0 && numbers[row] == numbers[row - 1] ? count + 1 : 1;
    // The sign speaks for the stretch that ends in the point, so a bifurcation has that of the one
    // before.
    const bool is_stable =
        verdicts[verdicts[row] == "marginal" && !types[row].empty() && count > 1 ? row - 1 : row] ==
        "stable";
    text += fmt::format("\n{:4}{:6}{:4}{:5}", numbers[row], is_stable ? -count : count,
                        auto_types.at(static_cast<std::size_t>(point_type_of(types[row]))),
                        types[row].empty() ? 0 : branch.number("label", row).value_or(0));
    for (const auto& [stem, ending] : columns) {
      const std::string name = ending.empty() ? stem : run.own_column(stem + ending);
      text += fortran_number(name == "L2-NORM" ? norm_of(run.table(run.profile_path(row)))
                                               : branch.number(name, row).value_or(0));
    }
  }
  return text + '\n';
}

}  // namespace shiftback
