#pragma once

#include <shiftback/case/case_document.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/model/expression_parser.hpp>
#include <shiftback/text/text.hpp>

#include <optional>

namespace shiftback {

/// Takes typed values out of one section of a case. A default that it falls back on is written into
/// the section, which so comes to hold every setting in force. Bad values throw InputError.
class SectionReader {
 public:
  template <class Enum>
  using Choices = std::vector<std::pair<std::string, Enum>>;

  /// Refuses a section with any key but these.
  SectionReader(CaseDocument::Section& section, const std::vector<std::string>& keys);

  bool has(const std::string& key) const { return section_.find(key) != nullptr; }
  const CaseDocument::Entry& entry(const std::string& key) const;
  void set_default(const std::string& key, CaseDocument::Value value);

  std::string text(const std::string& key) const;
  Expression expression(const std::string& key, const Scope& scope) const;

  /// The entries of a list; `of` is one of them, or the key's own value.
  const CaseDocument::List& list(const std::string& key, const CaseDocument::Value& of) const;
  Expression expression(const std::string& key, const CaseDocument::Value& of,
                        const Scope& scope) const;

  /// A finite number, or a formula of numbers such as "1/3".
  double number(const std::string& key) const;
  double positive(const std::string& key) const;
  int whole_number(const std::string& key, int least, int most) const;

  /// The first choice is the default.
  template <class Enum>
  Enum choice(const std::string& key, const Choices<Enum>& choices) {
    set_default(key, choices.front().first);
    const std::string given = text(key);
    std::vector<std::string> names;
    for (const auto& [name, value] : choices) {
      if (name == lower_case(given)) return value;
      names.push_back(name);
    }
    fail(key, "unknown " + key + " \"" + given + "\"; " + offer(given, names));
  }

  [[noreturn]] void fail(const std::string& key, const std::string& cause) const {
    throw InputError(entry(key).place, cause);
  }

 private:
  std::string heading() const;

  CaseDocument::Section& section_;
};

}  // namespace shiftback
