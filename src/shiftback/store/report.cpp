#include <shiftback/store/report.hpp>

#include <shiftback/result/measures.hpp>

namespace shiftback {
namespace {

Json describe(const Parameters& parameters) {
  Json values = Json::object();
  for (const std::string& name : parameters.names) values[name] = parameters[name];
  return values;
}

void add_period(Json& json, const Wave& wave) {
  if (!wave.modulation) return;
  json["period"] = wave.modulation->period;
  if (const auto error = wave.modulation->period_error) json["period_error"] = *error;
}

Json describe(const FarSpectrum& spectrum) {
  return {{"weight", spectrum.weight},
          {"essential_edge", spectrum.essential_edge},
          {"weighted_edge", spectrum.weighted_edge},
          {"absolute_edge", spectrum.absolute_edge}};
}

}  // namespace

Json describe(const Layout& layout, const Wave& wave) {
  Json json;
  if (wave.residual) json["residual"] = *wave.residual;
  json["speed"] = wave.speed;
  if (const auto error = wave.speed_error()) json["speed_error"] = *error;
  add_period(json, wave);
  if (const auto& sampling = wave.sampling) {
    json["calls"] = sampling->calls;
    if (const auto& bias = sampling->lifting_bias)
      json.update({{"lifting_bias", bias->value}, {"lifting_bias_error", bias->error}});
  }
  if (const auto& limit = wave.extrapolation) {
    if (limit->order) json["order"] = *limit->order;
    json["lattice_speed"] = limit->on_mesh["speed"];
  }
  if (wave.critical_speed) json["critical_speed"] = *wave.critical_speed;
  if (wave.regime) json["regime"] = name_of(*wave.regime);
  if (wave.regularization) {
    json["alpha"] = wave.regularization->alpha;
    json["frame_speed"] = wave.regularization->frame_speed;
  }
  json["length"] = wave.length.value_or(layout.grid.length());
  if (wave.mesh) json.update({{"dx", layout.grid.dx}, {"dt", wave.mesh->dt}});
  json["parameters"] = describe(wave.parameters);
  const auto fields = measure(layout, wave);
  for (Index f = 0; f < layout.field_count(); ++f) {
    json["fields"][layout.fields[f].name] = {{"behind", fields[f].behind},
                                             {"ahead", fields[f].ahead},
                                             {"min", fields[f].min},
                                             {"max", fields[f].max},
                                             {"slope", fields[f].slope}};
    if (wave.sampling)
      json["fields"][layout.fields[f].name]["error"] = wave.sampling->field_errors[f];
  }
  for (const NeutralMode& mode : wave.neutral_modes.value_or(NeutralModes())) {
    Json entry{{"kind", name_of(mode.kind)}, {"description", text_of(layout, mode)}};
    if (mode.kind == NeutralMode::Kind::conserved) entry["total"] = total_of(layout, mode);
    json["neutral_modes"].push_back(std::move(entry));
  }
  return json;
}

Json describe(const Stability& stability) {
  Json json{{"verdict", name_of(stability.verdict)},
            {"reason", stability.reason},
            {"unstable_count", stability.unstable_count},
            {"weight", stability.far ? stability.far->ahead.weight : 0}};
  if (const auto& far = stability.far) {
    json.update({{"essential_edge", far->essential_edge()},
                 {"absolute_edge", far->absolute_edge()},
                 {"behind", describe(far->behind)},
                 {"ahead", describe(far->ahead)}});
  }
  if (stability.ring_verdict) json["ring_verdict"] = name_of(*stability.ring_verdict);
  if (const auto& found = stability.sidebands) {
    json.update({{"group_velocity", found->group_velocity},
                 {"phase_diffusion", found->phase_diffusion},
                 {"sideband_growth", found->fastest.rate.real()},
                 {"sideband_wave_number", found->fastest.wave_number}});
  }
  json["eigenvalues"] = Json::array();
  for (const Eigenvalue& value : stability.eigenvalues) {
    json["eigenvalues"].push_back(
        {{"re", value.rate.real()},
         {"im", value.rate.imag()},
         {"multiplier", {{"re", value.multiplier.real()}, {"im", value.multiplier.imag()}}},
         {"residual", value.residual},
         {"kind", name_of(value.kind)}});
  }
  return json;
}

Json describe(const std::vector<Check>& checks) {
  Json list = Json::array();
  for (const Check& check : checks)
    list.push_back({{"name", check.name},
                    {"value", check.value},
                    {"limit", check.limit},
                    {"passed", check.passed()}});
  return list;
}

Json describe(const Layout& layout, const BranchPoint& point) {
  Json json{{"type", code_of(point.type)},
            {"label", point.label},
            {"parameters", describe(point.wave.parameters)},
            {"speed", point.wave.speed},
            {"length", point.wave.length.value_or(layout.grid.length())}};
  add_period(json, point.wave);
  if (point.frequency) json["frequency"] = *point.frequency;
  if (point.criticality) json["criticality"] = name_of(*point.criticality);
  if (point.precision) json["precision"] = *point.precision;
  if (const auto error = point.wave.speed_error())
    json.update({{"speed_error", *error}, {"error", point.error.value_or(0)}});
  return json;
}

Json parse_report(const std::string& text, const std::filesystem::path& path) {
  Json report = Json::parse(text, nullptr, false);
  if (!report.is_object() || !report["format_version"].is_number_integer() ||
      !report["name"].is_string()) {
    throw InputError(path.string(), "this file is damaged; repeat the run from its case.toml");
  }
  if (report["format_version"] > format_version) {
    throw InputError(path.string(), "a newer shiftback wrote this run; open it with that one");
  }
  return report;
}

std::string format_report(const Json& report) {
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace shiftback
