#include <shiftback/io/files.hpp>

#include <shiftback/error/error.hpp>

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <sstream>

namespace shiftback {

std::string read_file(const Path& path) {
  if (is_directory(path)) throw InputError(path.string(), "this is a directory, not a file");
  std::ifstream in(path, std::ios::binary);
  if (!in) {
    throw InputError(path.string(), "cannot be read: " + std::generic_category().message(errno));
  }
  std::ostringstream text;
  text << in.rdbuf();
  return std::move(text).str();
}

void write_file(const Path& path, std::string_view text) {
  const Path draft = path.string() + ".part";
  std::ofstream out(draft, std::ios::binary);
  out << text;
  out.close();
  std::error_code error(out ? 0 : errno, std::generic_category());
  if (!error) rename(draft, path, error);
  if (!error) return;
  std::error_code ignored;
  remove(draft, ignored);
  throw ComputationError(fmt::format("cannot write {}: {}", path.string(), error.message()));
}

}  // namespace shiftback
