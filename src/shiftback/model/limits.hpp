#pragma once

#include <shiftback/model/expression.hpp>

namespace shiftback {

/// Whether a formula in the fields is zero in one of the far states.
using IsZeroAtRest = std::function<bool(const Expression&)>;

/// A reaction that takes its limit where it has no value as written. Its first `field_count` inputs
/// are the fields.
///
/// - If T is zero in a far state, a rate such as exp(-1/T) stays zero where the wave
///   undershoots that.
/// - A quotient such as x / (exp(x) - 1), whose denominator has one field in it, follows
///   l'Hopital's rule at 0 / 0, and so does its derivative.
Expression with_limits(const Expression& reaction, Index field_count,
                       const IsZeroAtRest& is_zero_at_rest);

/// The same reaction, but a fractional power of what is zero in a far state stays zero below that.
/// Beyond an end that is held, a tail is continued to the other side of its state.
Expression with_guarded_powers(const Expression& reaction, const IsZeroAtRest& is_zero_at_rest);

}  // namespace shiftback
