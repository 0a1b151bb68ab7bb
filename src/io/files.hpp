#pragma once

#include <filesystem>
#include <string>

namespace shiftback {

using Path = std::filesystem::path;

/// The whole of a file. Throws InputError if it cannot be read.
std::string read_file(const Path& path);

/// Replaces a file in one step, so that a reader finds either the old or the new text.
/// Throws ComputationError if it cannot be written.
void write_file(const Path& path, std::string_view text);

}  // namespace shiftback
