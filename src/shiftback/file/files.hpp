#pragma once

#include <filesystem>
#include <string>

namespace shiftback {

using Path = std::filesystem::path;

/// The whole of a file. Throws InputError if it cannot be read, or is longer.
std::string read_file(const Path& path, std::size_t most_megabytes = 4000);

/// The same as UTF-8, from whatever encoding it has.
std::string read_text(const Path& path, std::size_t most_megabytes);

/// With an _ for each character that is not safe in the name of a file.
std::string safe_file_name(std::string_view name);

/// Replaces a file in one step, so that a reader finds either the old or the new text.
/// Throws OutputError if it cannot be written.
void write_file(const Path& path, std::string_view text);

/// The same, and the text is on the disk before it returns.
void write_file_durably(const Path& path, std::string_view text);

/// Forces a file, or the names in a directory, to the disk. Throws OutputError.
void force_to_disk(const Path& path);

/// The same as `write_file` for a text whose first `known` bytes the file holds already. It appends
/// the rest where that takes one step too.
void extend_file(const Path& path, std::string_view text, std::size_t known);

}  // namespace shiftback
