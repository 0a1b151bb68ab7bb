#pragma once

#include <shiftback/case/case.hpp>

namespace shiftback {

/// Makes steady the far states that a case gives whole. Its document gets the values that differ
/// from what it said.
void find_rest_states(Case& given);

/// Writes those states into a document as they are at other parameters, unless their formulas say
/// so.
void write_rest_states(const Case& given, const Parameters& parameters, CaseDocument& document);

}  // namespace shiftback
