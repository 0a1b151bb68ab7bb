#pragma once

#include <shiftback/file/files.hpp>

#include <deque>
#include <variant>
#include <vector>

namespace shiftback {

/// The keys and values of a case, each with the place where it was given. It knows the syntax of a
/// case file, and nothing of its meaning.
class CaseDocument {
 public:
  struct Value;
  using List = std::vector<Value>;
  struct Value : std::variant<double, std::string, List> {
    using variant::variant;
  };

  struct Entry {
    std::string key;
    Value value;
    std::string place;  ///< such as "streamer.toml:12" or "--set D=2"
    Path directory;     ///< from which a file name in the value is taken
  };

  struct Section {
    std::string name;  ///< empty for the keys above all headings
    std::string place;
    std::deque<Entry> entries;

    const Entry* find(std::string_view key) const;
    void set(Entry entry);
    void erase(std::string_view key);
  };

  /// Throws InputError for a file that cannot be read, or is not TOML.
  static CaseDocument read(const Path& path);
  static CaseDocument parse(std::string_view text, const Path& path);

  /// The file that it came from.
  const Path& path() const { return path_; }

  const std::deque<Section>& sections() const { return sections_; }

  /// Added if it is missing.
  Section& section(std::string_view name);

  /// The [[field]] sections.
  std::vector<Section*> fields();

  /// Carries out NAME=VALUE, where NAME is a parameter, `speed`, SECTION.KEY or FIELD.KEY.
  void assign(const std::string& assignment);

  /// Where SECTION.KEY was given; if it was not, where it would belong.
  std::string place_of(std::string_view dotted_key) const;

  std::string to_toml() const;

 private:
  Section& section_for(std::string& name, const std::string& place);

  Path path_;
  std::deque<Section> sections_;
};

}  // namespace shiftback
