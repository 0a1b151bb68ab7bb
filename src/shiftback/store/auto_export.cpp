#include <shiftback/store/auto_export.hpp>

#include <fmt/core.h>

#include <array>

namespace shiftback {
namespace {

/// Fortran's ES19.10E3.
std::string fortran_number(double value) {
  std::string text = fmt::format("{:.10E}", value);
  if (text[text.size() - 4] == 'E') text.insert(text.size() - 2, "0");
  return fmt::format("{:>19}", text);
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
  constexpr std::array auto_types{0, 9, -4, 2, 3, 1, -4, -4, -9};  // in the order of PointType
  static_assert(auto_types.size() == point_codes.size());
  const Table& branch = run.branch();
  if (branch.size() > 99'999)
    throw InputError(run.path().string(), "AUTO's format holds 99999 points at most");

  std::vector<std::string> columns{run.varied().empty() ? "speed" : run.varied(), "L2-NORM"};
  for (const std::string& name : {run.note("solved_for"), std::string("speed")}) {
    if (!name.empty() && std::ranges::count(columns, name) == 0) columns.push_back(name);
  }
  for (const std::string& field : run.fields())
    columns.insert(columns.end(), {field + "_max", field + "_min", field + "_behind"});

  std::string text = "   0\n   0    PT  TY  LAB";
  for (const std::string& name : columns) text += fmt::format("    {:<15}", name.substr(0, 14));
  const auto types = branch.texts("type");
  const auto verdicts =
      branch.has("verdict") ? branch.texts("verdict") : std::vector<std::string>(branch.size());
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
    for (const std::string& name : columns) {
      text += fortran_number(name == "L2-NORM" ? norm_of(Table::read(run.profile_path(row)))
                                               : branch.number(name, row).value_or(0));
    }
  }
  return text + '\n';
}

}  // namespace shiftback
