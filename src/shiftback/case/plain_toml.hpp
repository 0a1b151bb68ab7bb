#pragma once

#include <shiftback/file/files.hpp>

namespace shiftback {

/// Rewrites what people type and TOML forbids, line for line: Greek keys without quotes, curly
/// quotes, and numbers such as .5, 1.0D-3 and 0,25. Throws InputError for one that could mean two
/// things.
std::string plain_toml(std::string_view text, const Path& path);

}  // namespace shiftback
