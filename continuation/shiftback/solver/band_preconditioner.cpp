#include <shiftback/solver/band_preconditioner.hpp>

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/algebra/subnormals.hpp>
#include <shiftback/timing/timing.hpp>

namespace shiftback {

namespace {

BandPreconditioner::Numerator product_with(const Layout& layout, BandMatrix p) {
  return [layout, p = std::move(p), by_site = Vector()](ConstSpan x, Span product) mutable {
    by_site.resize(x.size());
    p.multiply(x, by_site);
    const Index halo = layout.own().first - layout.window().first;
    layout.deinterleave(ConstSpan(by_site).subspan(layout.interleaved(0, halo)), product);
  };
}

}  // namespace

BandPreconditioner::BandPreconditioner(Layout layout, const BandRows& k, Numerator p,
                                       std::optional<Pin> pin, Factorization factorization)
    : layout_(std::move(layout)), p_(std::move(p)), solved_(layout_.on_window().size()) {
  const Timed timed(Activity::factoring);
  const FlushSubnormals flush;
  if (k.is_cyclic()) {
    ring_solver_.emplace(layout_, k, factorization);
    return;
  }
  solver_.emplace(layout_, k, pin, factorization);
  if (!pin) return;
  const auto [site, field] = std::div(pin->dropped_row, layout_.field_count());
  if (layout_.own().contains(site)) dropped_entry_ = layout_.position(field, site);
  Vector state(layout_.size());
  const double defect = respond(state, 1, state);
  to_pin_ = {std::move(state), defect};
}

BandPreconditioner::BandPreconditioner(const Layout& layout, const BandMatrix& k, BandMatrix p,
                                       std::optional<Pin> pin, Factorization factorization)
    : BandPreconditioner(layout, k, product_with(layout, std::move(p)), pin, factorization) {}

double BandPreconditioner::respond(ConstSpan right_side, double pinned_value, Span state) const {
  const Timed timed(Activity::preconditioning);
  const FlushSubnormals flush;
  if (ring_solver_) ring_solver_->solve(right_side, solved_);
  const double defect = solver_ ? solver_->solve(right_side, pinned_value, solved_) : 0;
  if (state.data() != right_side.data()) std::ranges::copy(right_side, state.begin());
  if (dropped_entry_) state[*dropped_entry_] += defect;
  p_(solved_, state);
  return defect;
}

Inverse BandPreconditioner::inverse(std::vector<Border> borders) const {
  const Index size = layout_.size();
  const Index count = std::ssize(borders);
  const Index unknowns = count + (to_pin_ ? 1 : 0);

  // The solution is the response to the right side, less multiples of the responses to the columns
  // and to the pin. The rows of the borders and the dropped row give those multiples.
  const auto add_up_rows = [this](const std::vector<Border>& of, ConstSpan state, double defect,
                                  Span sums) {
    for (std::size_t i = 0; i < of.size(); ++i) sums[i] = dot(state, of[i].row);
    if (to_pin_) sums.back() = defect;
    layout_.ranks().add_up(sums);
  };
  DenseMatrix<double> small(unknowns);
  for (Index j = 0; j < count; ++j) {
    Vector& column = borders[j].column;  // from here on, the response to it
    add_up_rows(borders, column, respond(column, 0, column), small.column(j));
    for (Index i = 0; i < count; ++i) small(i, j) -= borders[i].row[size + j];
  }
  if (to_pin_) add_up_rows(borders, to_pin_->state, to_pin_->defect, small.column(count));

  Inverse solve_small = dense_inverse(std::move(small));
  const int sign = (solver_ ? solver_->sign() : ring_solver_.value().sign()) * solve_small.sign *
                   (count % 2 == 0 ? 1 : -1);
  return {
      [=, this, borders = std::move(borders), solve_small = std::move(solve_small),
       mismatch = Vector(unknowns), multiples = Vector(unknowns)](ConstSpan in, Span out) mutable {
        const Span state = out.first(size);
        add_up_rows(borders, state, respond(in.first(size), 0, state), mismatch);
        add_scaled(mismatch, -1, in.subspan(size));
        solve_small(mismatch, multiples);
        for (Index j = 0; j < count; ++j) add_scaled(state, -multiples[j], borders[j].column);
        if (to_pin_) add_scaled(state, -multiples.back(), to_pin_->state);
        std::copy_n(multiples.begin(), count, out.begin() + size);
      },
      sign};
}

}  // namespace shiftback
