#include "target.hpp"

#include <shiftback/case/case.hpp>

void read_bytes(std::string_view bytes) {
  using namespace shiftback;
  CaseDocument document = CaseDocument::parse(bytes, "fuzz.toml");
  // A table has its own target, and a long lattice only takes time.
  for (auto* field : document.fields()) field->erase("guess_file");
  document.assign("lattice.length=8");
  document.assign("lattice.dx=0.25");
  const Case given = read_case(std::move(document));
  try {
    if (read_case(CaseDocument::parse(given.document.to_toml(), "fuzz.toml")).guess == given.guess)
      return;
  } catch (const InputError& error) {
    throw std::logic_error(std::string("a stored case is refused: ") + error.what());
  }
  throw std::logic_error("a stored case has another guess");
}
