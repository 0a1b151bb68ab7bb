#include <shiftback/branch/double_zero.hpp>

#include <shiftback/problem/scales.hpp>

#include <array>

namespace shiftback {
namespace {

constexpr double tolerance_of_solves = 1e-9;

/// The forces g0 and g1 of the bordered systems J v + g0 b = 0, <c, v> = 1 and J w + g1 b = v, <c,
/// w> = 0.
class JordanChain {
 public:
  /// At the point itself v lies in the range of J, and so b must be w.
  JordanChain(WaveEquations& equations, ConstSpan point, Observer& observer)
      : equations_(equations),
        layout_(equations.problem().layout()),
        scales_(field_scales(equations.problem(), point.first(layout_.size()), 1)),
        solver_(observer) {
    Vector generic(layout_.size());
    for (Index i = 0; i < layout_.size(); ++i) generic[i] = layout_.space().scattered(i, 0);
    scale_fields(layout_, generic, scales_);
    set_border(generic, generic);
    refine(*equations.evaluate(point));
  }

  /// Brings the border nearer to those vectors, which changes the forces but not their zero.
  void refine(const Evaluation& at) {
    for (int pass = 0; pass < 2; ++pass) {
      const auto [v, w] = vectors(at);
      set_border(w, v);
      // Any share of v in b would put a pole of the forces next to their zero.
      Border& border = borders_.front();
      add_scaled(border.column,
                 -layout_.space().dot(ConstSpan(border.column).first(layout_.size()), border.row) /
                     layout_.space().dot(ConstSpan(v).first(layout_.size()), border.row),
                 ConstSpan(v).first(layout_.size()));
    }
  }

  /// As the real and the imaginary part.
  Complex forces(ConstSpan point) {
    const auto [v, w] = vectors(*equations_.evaluate(point));
    return {v.back(), w.back()};
  }

 private:
  void set_border(Vector column, Vector row) {
    for (Vector* state : {&column, &row}) {
      state->resize(layout_.size());
      scale(*state, 1 / relative_size(layout_, *state, scales_));
    }
    const Vector direction = row;
    for (int pass = 0; pass < 2; ++pass) scale_fields(layout_, row, reciprocals(scales_));
    scale(row, 1 / layout_.space().dot(row, direction));
    scale(column, equations_.problem().scales().rate);
    column.resize(equations_.size());
    row.resize(equations_.size() + 1);
    borders_ = {{std::move(column), std::move(row)}};
  }

  std::pair<Vector, Vector> vectors(const Evaluation& at) {
    Vector rows(equations_.size() + 1);
    rows.back() = 1;
    Vector v = solver_.solve(at, borders_, rows, tolerance_of_solves);
    rows.back() = 0;
    std::copy_n(v.begin(), layout_.size(), rows.begin());
    at.to_relative(rows);
    return {std::move(v), solver_.solve(at, borders_, rows, tolerance_of_solves)};
  }

  WaveEquations& equations_;
  const Layout& layout_;
  Vector scales_;
  LinearSolver solver_;
  std::vector<Border> borders_;
};

/// Moves a point onto the surface, and returns its evaluation.
std::shared_ptr<const Evaluation> settle(WaveEquations& equations, Surface& surface,
                                         Vector& point) {
  constexpr int most_steps = 6;
  for (int step = 0; step < most_steps; ++step) {
    auto waves = equations.evaluate(point);
    if (waves->largest_relative(waves->residual()) <= equations.tolerance()) return waves;
    add_scaled(point, -1,
               surface.response(*waves, {waves->residual().begin(), waves->residual().end()},
                                tolerance_of_solves));
  }
  throw ComputationError("the point does not return to the waves");
}

}  // namespace

std::optional<Vector> double_zero_near(WaveEquations& equations, Surface& surface, Vector guess,
                                       double reach, Observer& observer) try {
  constexpr int most_steps = 8;
  constexpr double share_of_difference = 1e-2;
  constexpr double share_of_last_step = 1e-4;
  settle(equations, surface, guess);
  JordanChain chain(equations, guess, observer);
  for (int step = 0; step < most_steps; ++step) {
    const auto waves = settle(equations, surface, guess);
    const auto tangents = surface.tangents(*waves, tolerance_of_solves);
    chain.refine(*waves);
    const Complex here = chain.forces(guess);
    std::array<Complex, 2> slopes;
    for (const std::size_t k : {0, 1}) {
      Vector moved = guess;
      add_scaled(moved, share_of_difference * reach, tangents[k]);
      slopes[k] = (chain.forces(moved) - here) / (share_of_difference * reach);
    }
    const double determinant = (std::conj(slopes[0]) * slopes[1]).imag();
    const std::array move{(std::conj(slopes[1]) * here).imag() / determinant,
                          (std::conj(here) * slopes[0]).imag() / determinant};
    const double length = std::hypot(move[0], move[1]);

    if (!(length < std::ldexp(reach, -step))) return std::nullopt;
    for (const std::size_t k : {0, 1}) add_scaled(guess, move[k], tangents[k]);
    if (length > share_of_last_step * reach) continue;
    settle(equations, surface, guess);
    return guess;
  }
  return std::nullopt;
} catch (const ComputationError&) {
  return std::nullopt;
}

}  // namespace shiftback
