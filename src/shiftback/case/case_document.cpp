#include <shiftback/case/case_document.hpp>

#include <shiftback/case/plain_toml.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>

namespace shiftback {
namespace {

using Entry = CaseDocument::Entry;
using Section = CaseDocument::Section;

std::string place_in(const Path& path, const toml::source_region& source) {
  return fmt::format("{}:{}", path.string(), source.begin.line);
}

/// toml++ sorts a table by key, but the order of parameters is the user's.
auto in_file_order(const toml::table& table) {
  std::vector<std::pair<const toml::key*, const toml::node*>> members;
  for (const auto& [key, node] : table) members.emplace_back(&key, &node);
  std::ranges::sort(members, [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  return members;
}

CaseDocument::Value value_of(const toml::node& node, const Entry& entry) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return static_cast<double>(whole->get());
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  if (const auto* items = node.as_array()) {
    CaseDocument::List list;
    for (const auto& item : *items) list.push_back(value_of(item, entry));
    return list;
  }
  throw InputError(entry.place,
                   fmt::format(R"("{}" must be a number, or a text in quotes)", entry.key));
}

Entry entry_of(const toml::key& key, const toml::node& node, const Path& path) {
  Entry entry{std::string(key.str()), 0.0, place_in(path, key.source()), path.parent_path()};
  entry.value = value_of(node, entry);
  return entry;
}

/// Only the names of parameters keep their letter case.
void add_entry(Section& section, Entry entry) {
  constexpr std::size_t most = 1000;
  if (section.name != "parameters") entry.key = lower_case(entry.key);
  if (section.find(entry.key) != nullptr)
    throw InputError(entry.place, fmt::format(R"("{}" is given twice; keep one)", entry.key));
  if (section.entries.size() == most)
    throw InputError(entry.place, fmt::format("a section has {} keys at most", most));
  section.entries.push_back(std::move(entry));
}

Section section_of(std::string_view name, const toml::table& table, const Path& path) {
  Section section{lower_case(name), place_in(path, table.source())};
  for (const auto& [key, node] : in_file_order(table))
    add_entry(section, entry_of(*key, *node, path));
  return section;
}

/// What follows "=" on a command line: a number, a list, or else a text, whose quotes are optional.
CaseDocument::Value value_of(std::string_view text, const std::string& place) {
  if (text.starts_with('[')) {
    try {
      return value_of(*toml::parse(fmt::format("list = {}", text)).get("list"),
                      {"list", 0.0, place});
    } catch (const toml::parse_error& error) {
      throw InputError(place, fmt::format("syntax error: {}", error.description()));
    }
  }
  if (const auto number = parse_number(text)) return *number;
  const bool is_quoted = text.size() >= 2 && text.front() == text.back() &&
                         (text.front() == '"' || text.front() == '\'');
  return std::string(is_quoted ? text.substr(1, text.size() - 2) : text);
}

std::string in_quotes(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    const bool is_control = static_cast<unsigned char>(c) < ' ' || c == '\x7f';
    quoted += is_control ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return quoted + '"';
}

std::string toml_of(const CaseDocument::Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return in_quotes(*text);
  if (const auto* number = std::get_if<double>(&value)) return fmt::format("{}", *number);
  std::vector<std::string> items;
  for (const auto& item : std::get<CaseDocument::List>(value)) items.push_back(toml_of(item));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

}  // namespace

const Entry* Section::find(std::string_view key) const {
  const auto found = std::ranges::find(entries, key, &Entry::key);
  return found == entries.end() ? nullptr : &*found;
}

void Section::set(Entry entry) {
  const auto found = std::ranges::find(entries, entry.key, &Entry::key);
  (found == entries.end() ? entries.emplace_back() : *found) = std::move(entry);
}

void Section::erase(std::string_view key) {
  std::erase_if(entries, [&](const Entry& entry) { return entry.key == key; });
}

CaseDocument CaseDocument::read(const Path& path) { return parse(read_file(path, 1), path); }

CaseDocument CaseDocument::parse(std::string_view text, const Path& path) {
  std::string decoded;
  try {
    decoded = decode(text);
  } catch (const InputError& error) {
    throw InputError(path.string(), error.what());
  }
  toml::table root;
  try {
    root = toml::parse(plain_toml(decoded, path));
  } catch (const toml::parse_error& error) {
    throw InputError(
        place_in(path, error.source()),
        fmt::format(R"(syntax error: {}. A line is [heading], key = 1.5 or key = "text")",
                    error.description()));
  }
  CaseDocument document;
  document.path_ = path;
  Section& top = document.section("");
  for (const auto& [key, node] : in_file_order(root)) {
    if ((lower_case(key->str()) == "field") != node->is_array_of_tables()) {
      throw InputError(place_in(path, key->source()),
                       fmt::format(R"(misplaced "{}": each field has the heading [[field]], and )"
                                   "all other headings have single brackets",
                                   key->str()));
    }
    const bool is_value = !node->is_table() && !node->is_array_of_tables();
    if (!is_value &&
        std::ranges::count(document.sections_, lower_case(key->str()), &Section::name) > 0) {
      throw InputError(
          place_in(path, key->source()),
          fmt::format(R"(the heading "{}" is empty, or is also spelt another way)", key->str()));
    }
    if (node->is_table()) {
      document.sections_.push_back(section_of(key->str(), *node->as_table(), path));
    } else if (node->is_array_of_tables()) {
      for (const auto& field : *node->as_array()) {
        document.sections_.push_back(section_of(key->str(), *field.as_table(), path));
      }
    } else {
      add_entry(top, entry_of(*key, *node, path));
    }
  }
  return document;
}

Section& CaseDocument::section(std::string_view name) {
  const auto found = std::ranges::find(sections_, name, &Section::name);
  if (found != sections_.end()) return *found;
  return sections_.emplace_back(Section{std::string(name), path_.string()});
}

std::vector<Section*> CaseDocument::fields() {
  std::vector<Section*> found;
  for (Section& section : sections_) {
    if (section.name == "field") found.push_back(&section);
  }
  return found;
}

/// Leaves only the key in `name`.
Section& CaseDocument::section_for(std::string& name, const std::string& place) {
  if (name.starts_with("parameters.")) name.erase(0, name.find('.') + 1);
  const auto dot = name.rfind('.');
  if (dot == std::string::npos) {
    Section& parameters = section("parameters");
    if (parameters.find(name) != nullptr) return parameters;
    if (name == "speed") return section("wave");
    if (name == "name") return section("");
    std::vector<std::string> known;
    for (const Entry& entry : parameters.entries) known.push_back(entry.key);
    throw InputError(place, fmt::format(R"(unknown parameter "{}"; {} (other keys take their )"
                                        "section, as in lattice.dx)",
                                        name, suggest(name, known)));
  }
  const std::string prefix = name.substr(0, dot);
  name.erase(0, dot + 1);
  std::vector<std::string> known;
  for (Section* field : fields()) {
    const Entry* entry = field->find("name");
    const auto* own = entry != nullptr ? std::get_if<std::string>(&entry->value) : nullptr;
    if (own == nullptr) continue;
    known.push_back("field." + *own);
    if (prefix == *own || prefix == known.back()) return *field;
    if (prefix == "field" && fields().size() == 1) return *field;
  }
  if (prefix == "field" || prefix.starts_with("field.")) {
    throw InputError(place, "which field is meant? " + suggest(prefix, known));
  }
  const bool is_new = std::ranges::find(sections_, prefix, &Section::name) == sections_.end();
  if (is_new) section(prefix).place = place;
  return section(prefix);
}

void CaseDocument::assign(const std::string& assignment) {
  const std::string place = "--set " + assignment;
  const auto equals = assignment.find('=');
  if (equals == std::string::npos) throw InputError(place, "write NAME=VALUE, as in D=0.5");
  std::string key = assignment.substr(0, equals);
  Section& target = section_for(key, place);
  if (key == "guess" || key == "guess_file") {  // either one replaces the other
    target.erase("guess");
    target.erase("guess_file");
  }
  target.set({key, value_of(assignment.substr(equals + 1), place), place, {}});
}

std::string CaseDocument::place_of(std::string_view dotted_key) const {
  const auto dot = dotted_key.find('.');
  const auto found = std::ranges::find(sections_, dotted_key.substr(0, dot), &Section::name);
  if (found == sections_.end()) return path_.string();
  const Entry* entry = found->find(dotted_key.substr(dot + 1));
  return entry != nullptr ? entry->place : found->place;
}

std::string CaseDocument::to_toml() const {
  std::string text;
  for (const Section& section : sections_) {
    if (section.name == "field") {
      text += "\n[[field]]\n";
    } else if (!section.name.empty()) {
      text += fmt::format("\n[{}]\n", section.name);
    }
    for (const Entry& entry : section.entries) {
      const bool is_bare = std::ranges::all_of(entry.key, [](unsigned char c) { return c < 0x80; });
      text += fmt::format("{} = {}\n", is_bare ? entry.key : in_quotes(entry.key),
                          toml_of(entry.value));
    }
  }
  return text;
}

}  // namespace shiftback
