#pragma once

#include <shiftback/algebra/vector.hpp>
#include <shiftback/file/files.hpp>

namespace shiftback {

/// One quantity against x, which rises.
struct Samples {
  Vector x;
  Vector values;
};

/// Reads the columns x and `name` from the text of a table, however it was saved: see
/// docs/case-file.md. What is ambiguous throws InputError, with the line.
Samples read_samples(std::string_view text, const Path& path, const std::string& name);

}  // namespace shiftback
