#pragma once

#include <shiftback/parallel/space.hpp>

#include <map>
#include <memory>
#include <optional>

namespace shiftback {

/// Belos's GMRES, preconditioned from the right. It keeps its managers between solves.
class Gmres {
 public:
  struct Outcome {
    int iterations = 0;
    double reduction = 1;  ///< of the norm of the residual
    Vector history;        ///< that reduction at the start and after each iteration
  };

  Gmres();
  ~Gmres();

  /// Starts from zero, and stops once the residual has fallen by `tolerance`, or gives up after
  /// `most_iterations`, by default three restarts, with the best solution so far. The
  /// preconditioner may be empty.
  Outcome solve(const Space& space, const LinearMap& matrix, const LinearMap& preconditioner,
                ConstSpan right_side, Span solution, double tolerance,
                std::optional<int> most_iterations = {});

 private:
  class Manager;

  /// A Belos manager cannot be reused for vectors of another length.
  std::map<std::pair<Index, int>, std::unique_ptr<Manager>> by_length_and_basis_;
};

}  // namespace shiftback
