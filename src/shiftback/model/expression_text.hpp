#pragma once

#include <shiftback/model/expression.hpp>

#include <string>

namespace shiftback {

/// As a case file would have it, given the names of its parameters and its inputs.
std::string text_of(const Expression& expression, const std::vector<std::string>& parameters,
                    const std::vector<std::string>& inputs);

}  // namespace shiftback
