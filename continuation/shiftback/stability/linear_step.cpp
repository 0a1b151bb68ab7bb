#include <shiftback/stability/linear_step.hpp>

#include <shiftback/algebra/kernels.hpp>

#include <fmt/format.h>

namespace shiftback {

LinearMap LinearStep::shifted(double pole) const {
  return [this, pole](ConstSpan in, Span out) {
    apply(in, out);
    kernels::combine(pole, in.data(), -1, out.data(), out.data(), size());
  };
}

void LinearStep::conclude(const Gmres::Outcome& outcome, double tolerance, Observer& observer) {
  observer.linear_solve(outcome.iterations);
  if (outcome.reduction <= 10 * tolerance) return;
  throw ComputationError(
      fmt::format("an inner solve stopped at a residual of {:.1g}", outcome.reduction));
}

}  // namespace shiftback
