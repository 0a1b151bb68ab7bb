#pragma once

#include <shiftback/case/case.hpp>
#include <shiftback/case/section_reader.hpp>

namespace shiftback {

/// That of one field. In `scope`, the inputs are x and the length.
FieldGuess read_guess(const SectionReader& reader, const Scope& scope, const Case& given,
                      const FieldEquation& field);

/// Fills in the guess of a case, if it has a grid and every field has one.
void sample_guesses(Case& given);

}  // namespace shiftback
