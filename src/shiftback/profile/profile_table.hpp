#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/file/files.hpp>

#include <optional>

namespace shiftback {

/// Writes states as tables with the columns x and the fields. The digits of x are found only once.
class ProfileFormat {
 public:
  explicit ProfileFormat(Layout layout);

  const Grid& grid() const { return layout_.grid; }

  /// Of several ranks, the first gets the text.
  std::string operator()(ConstSpan state) const;

 private:
  Layout layout_;
  std::string positions_;  ///< each ends in a comma
};

inline std::string format_profile(const Layout& layout, ConstSpan state) {
  return ProfileFormat(layout)(state);
}

/// A state in a third of the bytes of its table, and back to that table. Of several ranks, the
/// first gets them.
std::string pack_profile(const Layout& layout, ConstSpan state);
std::string unpack_profile(std::string_view bytes);

/// One field of such a table, or of a user's, on the sites of a grid. Throws InputError.
Vector read_profile(const Path& path, const std::string& field, const Grid& grid,
                    std::optional<double> ahead = {});

/// The same for the text of that file.
Vector parse_profile(const std::string& text, const Path& path, const std::string& field,
                     const Grid& grid, std::optional<double> ahead = {});

}  // namespace shiftback
