#include <shiftback/store/checkpoint_file.hpp>

#include <shiftback/text/number.hpp>

#include <fmt/format.h>

namespace shiftback {

namespace {

/// A vector that begins with a state, to the last digit: step control magnifies a rounded tangent,
/// and the later points would move.
void append_list(std::string& text, const Layout& layout, ConstSpan values) {
  if (values.empty()) {
    text += "[]";
    return;
  }
  const auto listed = [](ConstSpan part) {
    std::string items;
    items.reserve(part.size() * longest_number);
    for (const double value : part) {
      append_number(items, value);
      items.push_back(',');
    }
    return items;
  };
  text += '[';
  for (Index f = 0; f < layout.field_count(); ++f)
    text += layout.ranks().joined(listed(layout.field(values, f)));
  text += listed(values.subspan(layout.size()));
  text.back() = ']';
}

}  // namespace

std::string format_checkpoint(const Layout& layout, const Checkpoint& checkpoint) {
  // Written directly, since it is long.
  std::string text;
  const auto out = std::back_inserter(text);
  const auto& regime = checkpoint.point.wave.regime;
  fmt::format_to(
      out,
      R"({{"label": {}, "regime": "{}", "step": {}, "steps": {}, "anchor": {}, "anchor_heading": {})",
      checkpoint.point.label, regime ? name_of(*regime) : "", checkpoint.step, checkpoint.steps,
      checkpoint.anchor ? checkpoint.anchor->label : 0, checkpoint.anchor_heading);
  if (const auto& orientation = checkpoint.point.wave.orientation) {
    fmt::format_to(out, R"(, "leading": "{}", "holds_both_ends": {})", key_of(orientation->leading),
                   orientation->holds_both_ends);
  }
  fmt::format_to(out, ",\n\"extras\": [{}]", fmt::join(checkpoint.extras, ","));
  text += ",\n\"tangent\": ";
  append_list(text, layout, checkpoint.tangent);
  text += ",\n\"curvature\": ";
  append_list(text, layout, checkpoint.curvature);
  text += "}\n";
  return text;
}

std::optional<Checkpoint> read_checkpoint(const Path& directory, const Layout& layout,
                                          const Parameters& parameters) {
  const Path path = directory / "checkpoint.json";
  if (!exists(path)) return std::nullopt;
  const StoredRun run(directory);
  const auto point = [&](int label) {
    return run.point_at(run.row_of(std::to_string(label)), layout, parameters);
  };
  try {
    const Json json = Json::parse(read_file(path));
    Checkpoint checkpoint{.point = point(json.at("label")),
                          .extras = json.at("extras").get<Vector>(),
                          .tangent = json.at("tangent").get<Vector>(),
                          .curvature = json.at("curvature").get<Vector>(),
                          .step = json.at("step"),
                          .steps = json.at("steps"),
                          .anchor_heading = json.at("anchor_heading")};
    checkpoint.point.wave.regime = regime_named(json.at("regime").get<std::string>());
    if (json.contains("leading")) {
      checkpoint.point.wave.orientation = {
          json["leading"] == key_of(Side::left) ? Side::left : Side::right,
          json.at("holds_both_ends")};
    }
    if (json.at("anchor") != 0) checkpoint.anchor = point(json.at("anchor"));
    const std::size_t size = layout.space().whole_length(layout.size()) + checkpoint.extras.size();
    const bool fits = checkpoint.tangent.size() == size &&
                      (checkpoint.curvature.empty() || checkpoint.curvature.size() == size);
    if (fits && checkpoint.step > 0 && !checkpoint.extras.empty()) {
      for (Vector* values : {&checkpoint.tangent, &checkpoint.curvature}) {
        if (!values->empty()) *values = layout.space().part_of(*values);
      }
      return checkpoint;
    }
  } catch (const Json::exception&) {
    // Reported below.
  }
  throw InputError(
      path.string(),
      fmt::format("this file is damaged, or is not of this case; go on from {}:last in a new run",
                  directory.string()));
}

}  // namespace shiftback
