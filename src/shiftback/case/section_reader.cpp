#include <shiftback/case/section_reader.hpp>

#include <fmt/format.h>

namespace shiftback {

SectionReader::SectionReader(CaseDocument::Section& section, const std::vector<std::string>& keys)
    : section_(section) {
  for (const auto& given : section.entries) {
    if (std::ranges::find(keys, given.key) != keys.end()) continue;
    fail(given.key, fmt::format(R"(unknown key "{}" in {}; {})", given.key, heading(),
                                suggest(given.key, keys)));
  }
}

std::string SectionReader::heading() const {
  if (section_.name.empty()) return "the part above the headings";
  return section_.name == "field" ? "[[field]]" : "[" + section_.name + "]";
}

const CaseDocument::Entry& SectionReader::entry(const std::string& key) const {
  if (const auto* found = section_.find(key)) return *found;
  throw InputError(section_.place,
                   fmt::format(R"({} lacks "{}"; add a line {} = ...)", heading(), key, key));
}

void SectionReader::set_default(const std::string& key, CaseDocument::Value value) {
  if (!has(key)) section_.set({key, std::move(value), section_.place});
}

std::string SectionReader::text(const std::string& key) const {
  if (const auto* given = std::get_if<std::string>(&entry(key).value)) return *given;
  fail(key, fmt::format(R"("{}" must be a text in quotes)", key));
}

Expression SectionReader::expression(const std::string& key, const Scope& scope) const {
  return expression(key, entry(key).value, scope);
}

const CaseDocument::List& SectionReader::list(const std::string& key,
                                              const CaseDocument::Value& of) const {
  if (const auto* given = std::get_if<CaseDocument::List>(&of)) return *given;
  fail(key, fmt::format(R"("{}" must be a list in [brackets])", key));
}

Expression SectionReader::expression(const std::string& key, const CaseDocument::Value& of,
                                     const Scope& scope) const {
  if (std::holds_alternative<CaseDocument::List>(of))
    fail(key, fmt::format(R"("{}" has a list where one value is due)", key));
  if (const auto* given = std::get_if<double>(&of)) return *given;
  try {
    return parse_expression(std::get<std::string>(of), scope, key);
  } catch (const InputError& error) {
    fail(key, error.what());
  }
}

double SectionReader::number(const std::string& key) const {
  double value = 0;
  try {
    value = expression(key, {}).evaluate({});
  } catch (const InputError&) {
    if (!std::holds_alternative<std::string>(entry(key).value)) throw;
    fail(key, fmt::format(R"("{}" must be a number such as 0.25, not "{}")", key, text(key)));
  }
  if (!std::isfinite(value)) fail(key, fmt::format(R"("{}" must be finite, not {})", key, value));
  return value;
}

double SectionReader::positive(const std::string& key) const {
  const double value = number(key);
  if (value <= 0) fail(key, fmt::format(R"("{}" must be positive, not {})", key, value));
  return value;
}

int SectionReader::whole_number(const std::string& key, int least, int most) const {
  const double value = number(key);
  if (value != std::floor(value) || value < least || value > most) {
    fail(key, fmt::format(R"("{}" must be a whole number from {} to {}, not {})", key, least, most,
                          value));
  }
  return static_cast<int>(value);
}

}  // namespace shiftback
