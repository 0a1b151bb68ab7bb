#include <shiftback/store/checkpoint_file.hpp>

#include <shiftback/file/journal.hpp>
#include <shiftback/text/number.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {

namespace {

/// The last member, which covers the text before it.
constexpr std::string_view checksum_key = ",\n\"checksum\": \"";

/// One without it is from a release that wrote none.
bool is_intact(std::string_view text) {
  const auto end = text.rfind(checksum_key);
  if (end == std::string_view::npos) return text.find("checksum") == std::string_view::npos;
  return text.substr(end + checksum_key.size())
      .starts_with(fmt::format("{:x}\"", checksum(text.substr(0, end))));
}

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
  fmt::format_to(out, ",\n\"scales\": [{}]", fmt::join(checkpoint.scales, ","));
  text += ",\n\"tangent\": ";
  append_list(text, layout, checkpoint.tangent);
  text += ",\n\"curvature\": ";
  append_list(text, layout, checkpoint.curvature);
  return text + fmt::format("{}{:x}\"}}\n", checksum_key, checksum(text));
}

std::optional<Checkpoint> read_checkpoint(const Path& directory, const PointReader& read_point) {
  const Path path = directory / "checkpoint.json";
  if (!exists(path)) {
    // The first is written by the second point.
    if (read_report(directory).value("points", 0) <= 2) return std::nullopt;
    throw InputError(path.string(), fmt::format("it is missing, and with it the direction of the "
                                                "branch; go on from {}:last in a new run",
                                                directory.string()));
  }
  const StoredRun run(directory);
  const auto point = [&](int label) { return read_point(run, run.row_of(std::to_string(label))); };
  try {
    const std::string text = read_file(path);
    const Json json = Json::parse(is_intact(text) ? text : "");
    Checkpoint checkpoint{.point = point(json.at("label")),
                          .extras = json.at("extras").get<Vector>(),
                          .tangent = json.at("tangent").get<Vector>(),
                          .curvature = json.at("curvature").get<Vector>(),

                          .step = json.at("step"),
                          .steps = json.at("steps"),
                          .anchor_heading = json.at("anchor_heading"),
                          .scales = json.value("scales", Vector())};
    checkpoint.point.wave.regime = regime_named(json.at("regime").get<std::string>());
    if (json.contains("leading")) {
      checkpoint.point.wave.orientation = {
          json["leading"] == key_of(Side::left) ? Side::left : Side::right,
          json.at("holds_both_ends")};
    }
    if (json.at("anchor") != 0) checkpoint.anchor = point(json.at("anchor"));
    const std::size_t size = checkpoint.point.wave.state.size() + checkpoint.extras.size();
    const bool fits =
        checkpoint.tangent.size() == size &&
        (checkpoint.scales.empty() || checkpoint.scales.size() == run.fields().size()) &&
        (checkpoint.curvature.empty() || checkpoint.curvature.size() == size);
    if (fits && checkpoint.step > 0 && !checkpoint.extras.empty()) return checkpoint;
  } catch (const Json::exception&) {
    // Reported below.
  }
  throw InputError(
      path.string(),
      fmt::format("this file is damaged, or is not of this case; go on from {}:last in a new run",
                  directory.string()));
}

}  // namespace shiftback
