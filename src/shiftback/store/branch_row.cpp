#include <shiftback/store/branch_row.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/store/report.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace shiftback {
namespace {

struct Row {
  /// A parameter keeps its name, such as u_max; a later measure of the same name gives way.
  template <class Value>
  void add(std::string name, const Value& value) {
    while (std::ranges::count(cells, name, &Cells::value_type::first) > 0) name += '_';
    cells.emplace_back(std::move(name), fmt::format("{}", value));
  }

  void add_if_known(std::string name, std::optional<double> value) {
    add(std::move(name), value ? fmt::format("{}", *value) : "");
  }

  Cells cells;
};

void add_stability(Row& row, const Stability& stability) {
  row.add("verdict", name_of(stability.verdict));
  row.add("unstable_count", stability.unstable_count);
  if (stability.far) {
    row.add("essential_edge", stability.far->essential_edge());
    row.add("absolute_edge", stability.far->absolute_edge());
  }
  if (stability.ring_verdict) {
    const auto& found = stability.sidebands;
    row.add("ring_verdict", name_of(*stability.ring_verdict));
    row.add_if_known("group_velocity", found ? std::optional(found->group_velocity) : std::nullopt);
    row.add_if_known("phase_diffusion",
                     found ? std::optional(found->phase_diffusion) : std::nullopt);
  }
  auto rates = stability.point_rates();
  std::erase_if(rates, [](Complex rate) { return rate.imag() < 0; });
  for (std::size_t k = 0; k < leading_eigenvalues; ++k) {
    const bool exists = k < rates.size();
    row.add_if_known(fmt::format("re_{}", k + 1),
                     exists ? std::optional(rates[k].real()) : std::nullopt);
    row.add_if_known(fmt::format("im_{}", k + 1),
                     exists ? std::optional(rates[k].imag()) : std::nullopt);
  }
}

/// In the continuum limit, the ranges of the mesh move as what is reported does.
void add_modulation(Row& row, const Layout& layout, const BranchPoint& point,
                    const std::vector<Measures>& reported) {
  const Modulation& modulation = point.wave.modulation.value();
  row.add("period", modulation.period);
  if (point.wave.extrapolation) {
    row.add_if_known("period_error", modulation.period_error);
    row.add_if_known("period_on_lattice", modulation.period_on_mesh);
  }
  if (point.stability) {
    const auto rates = point.stability->point_rates();
    row.add_if_known("multiplier",
                     rates.empty()
                         ? std::nullopt
                         : std::optional(std::exp(rates.front().real() * modulation.period)));
  }
  const Oscillation* const own = point.wave.oscillation();
  for (Index f = 0; f < layout.field_count(); ++f) {
    for (const auto& [ending, member] :
         {std::pair{"_max", &Measures::max}, std::pair{"_min", &Measures::min},
          std::pair{"_behind", &Measures::behind}, std::pair{"_slope", &Measures::slope}}) {
      for (const auto& [end, values] :
           {std::pair{"_low", &Oscillation::low}, std::pair{"_high", &Oscillation::high}}) {
        const double excess =
            own != nullptr ? (own->*values)[f].*member - own->fields[f].*member : 0;
        row.add(layout.fields[f].name + ending + end, reported[f].*member + excess);
      }
    }
  }
}

}  // namespace

Cells cells_of(const Layout& layout, const BranchPoint& point, bool lists_ahead) {
  const Wave& wave = point.wave;
  Row row;
  row.add("point", point.label);
  row.add("type", code_of(point.type));
  row.add("label", point.label);
  for (const std::string& name : wave.parameters.names) row.add(name, wave.parameters[name]);
  row.add("speed", wave.speed);
  const auto fields = measure(layout, wave);
  for (Index f = 0; f < layout.field_count(); ++f) {
    const std::string& name = layout.fields[f].name;
    row.add(name + "_max", fields[f].max);
    row.add(name + "_min", fields[f].min);
    row.add(name + "_behind", fields[f].behind);
    if (lists_ahead) row.add(name + "_ahead", fields[f].ahead);
    row.add(name + "_slope", fields[f].slope);
  }
  row.add_if_known("critical_speed", wave.critical_speed);
  if (wave.regularization) row.add("closure_alpha", wave.regularization->alpha);
  row.add_if_known("residual", wave.residual);
  row.add("regime", wave.regime ? name_of(*wave.regime) : "");
  row.add_if_known("frequency", point.frequency);
  row.add_if_known("precision", point.precision);
  row.add("branch", point.branch);
  if (point.stability) add_stability(row, *point.stability);

  row.add("length", wave.length.value_or(layout.grid.length()));
  if (wave.mesh) {
    row.add("dx", layout.grid.dx);
    row.add("dt", wave.mesh->dt);
  }
  if (const auto& limit = wave.extrapolation) {
    row.add_if_known("speed_error", limit->speed_error);
    row.add_if_known("error", point.error);
    for (const std::string& name : limit->on_mesh.names)
      row.add(column_on_mesh(name), limit->on_mesh[name]);
  }

  if (const auto& sampling = wave.sampling) {
    row.add("speed_error", sampling->speed_error);
    row.add("error", point.error.value_or(0));
    for (Index f = 0; f < layout.field_count(); ++f)
      row.add(layout.fields[f].name + "_error", sampling->field_errors.at(f));
    row.add("calls", sampling->calls);
  }
  row.add("criticality", point.criticality ? name_of(*point.criticality) : "");
  if (wave.modulation) add_modulation(row, layout, point, fields);
  return std::move(row.cells);
}

}  // namespace shiftback
