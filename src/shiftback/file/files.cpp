#include <shiftback/file/files.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/text/text.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>

namespace shiftback {

std::string read_file(const Path& path, std::size_t most_megabytes) {
  std::error_code unknown;
  if (is_directory(path, unknown))
    throw InputError(path.string(), "this is a directory, not a file");
  std::ifstream in(path, std::ios::binary);
  if (!in)
    throw InputError(path.string(), "cannot be read: " + std::generic_category().message(errno));
  // A device or a pipe has no size, so it is counted as it is read.
  const std::size_t most = most_megabytes * 1'000'000;
  const bool is_too_long = is_regular_file(path, unknown) && file_size(path, unknown) > most;
  std::string text;
  std::array<char, 65536> block;
  while (!is_too_long && text.size() <= most && in.read(block.data(), block.size()).gcount() > 0) {
    text.append(block.data(), in.gcount());
  }
  if (is_too_long || text.size() > most) {
    throw InputError(path.string(),
                     fmt::format("a file of this kind has {} MB at most", most_megabytes));
  }
  return text;
}

std::string read_text(const Path& path, std::size_t most_megabytes) {
  const std::string bytes = read_file(path, most_megabytes);
  try {
    return decode(bytes);
  } catch (const InputError& error) {
    throw InputError(path.string(), error.what());
  }
}

std::string safe_file_name(std::string_view name) {
  std::string safe(name.substr(0, 100));
  for (char& c : safe) {
    const char lower = lower_case({&c, 1}).front();
    if (!(lower >= 'a' && lower <= 'z') && !(c >= '0' && c <= '9') && c != '-') c = '_';
  }
  return safe;
}

void force_to_disk(const Path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  // Some file systems have no such thing.
  const int error =
      file >= 0 && (fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP) ? 0 : errno;
  close(file);
  if (error != 0)
    throw OutputError(
        fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(error)));
}

namespace {

void replace_file(const Path& path, std::string_view text, bool is_durable) {
  const Path draft = path.string() + ".part";
  std::error_code ignored;
  std::ofstream out(draft, std::ios::binary);
  if (!out && errno == ENOENT && create_directory(path.parent_path(), ignored))
    out.open(draft, std::ios::binary);
  out << text;
  out.close();
  std::error_code error(out ? 0 : errno, std::generic_category());
  if (!error && is_durable) force_to_disk(draft);
  if (!error) rename(draft, path, error);
  if (!error) return;
  remove(draft, ignored);
  throw OutputError(fmt::format("cannot write {}: {}; what was stored before is intact",
                                path.string(), error.message()));
}

}  // namespace

void write_file(const Path& path, std::string_view text) { replace_file(path, text, false); }

void write_file_durably(const Path& path, std::string_view text) {
  replace_file(path, text, true);
  force_to_disk(absolute(path).parent_path());
}

void extend_file(const Path& path, std::string_view text, std::size_t known) {
  // A kill can cut a write short only between two pages.
  constexpr std::size_t page = 4096;
  const int file = known > 0 && known / page == (text.size() - 1) / page
                       ? open(path.c_str(), O_WRONLY | O_CLOEXEC)
                       : -1;
  if (file < 0) return write_file(path, text);
  const std::string_view rest = text.substr(known);
  const auto end = static_cast<off_t>(known);
  const bool fits = lseek(file, 0, SEEK_END) == end;
  const bool is_written = fits && write(file, rest.data(), rest.size()) == std::ssize(rest);
  if (fits && !is_written) std::ignore = ftruncate(file, end);
  if (close(file) != 0 || !is_written) write_file(path, text);
}

}  // namespace shiftback
