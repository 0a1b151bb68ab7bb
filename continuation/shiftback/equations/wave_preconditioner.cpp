#include <shiftback/equations/wave_preconditioner.hpp>

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/algebra/kernels.hpp>
#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/timing/timing.hpp>

#include <utility>

namespace shiftback {
namespace {

/// Stencils to be added up, each with its ends.
using Shifts = std::vector<std::pair<Stencil, Domain>>;

/// P - shifts, a stretch of sites at a time. Each is made between false walls, which spoil only a
/// margin.
BandRows rows_of_difference(const Layout& window, const BandMatrix& jacobian, double duration,
                            const Shifts& shifts) {
  const Index fields = window.field_count();
  const Index margin = shifts.front().first.reach() + 4;
  const Index length = std::max(1024 / fields, 16 * margin);
  return BandRows([=, &jacobian, &shifts](Index row) -> BandRows::Block {
    const Index begin = row / fields / length * length;
    const Index first = std::max<Index>(begin - margin, 0);
    const Index sites = std::min(begin + length + margin, window.grid.sites) - first;
    const Layout stretch{{sites, window.grid.dx}, window.fields};
    BandMatrix k = step_denominator(jacobian.block(first * fields, stretch.size()), duration);
    for (const auto& [stencil, domain] : shifts)
      k = stencil.added_to(std::move(k), -1, stretch, domain);
    return {std::move(k), first * fields, begin * fields, (begin + length) * fields};
  });
}

/// P x = K x + shifts x, so P need not be kept. The equations are per unit of time.
BandPreconditioner::Numerator numerator(const Layout& layout, double duration,
                                        const Shifts& shifts) {
  const Layout window = layout.on_window();
  return [=, by_field = Vector(window.size()), moved = Vector(layout.size())](
             ConstSpan x, Span product) mutable {
    window.deinterleave(x, by_field);
    double factor = duration;
    for (const auto& [stencil, domain] : shifts) {
      stencil.apply(layout, domain, layout.window(), by_field, moved);
      kernels::combine(std::exchange(factor, 1), product.data(), duration, moved.data(),
                       product.data(), layout.size());
    }
  };
}

}  // namespace

WavePreconditioner::WavePreconditioner(Layout layout, BandPreconditioner band, Vector scales,
                                       double rate)
    : layout_(std::move(layout)),
      band_(std::move(band)),
      scales_(std::move(scales)),
      row_weights_(reciprocals(scales_)) {
  scale(row_weights_, 1 / rate);
}

Inverse WavePreconditioner::inverse(std::vector<Border> borders) const {
  for (Border& border : borders) {
    scale_fields(layout_, border.column, row_weights_);
    scale_fields(layout_, border.row, scales_);
  }
  Inverse relative_inverse = band_.inverse(std::move(borders));
  const int sign = relative_inverse.sign;
  return {[this, relative_inverse = std::move(relative_inverse)](ConstSpan in, Span out) {
            std::ranges::copy(in, out.begin());
            scale_fields(layout_, out, row_weights_);
            relative_inverse(out, out);
            scale_fields(layout_, out, scales_);
          },
          sign};
}

LinearMap inverse_over_period(const Space& space, double period, std::vector<Border> borders) {
  const Index count = std::ssize(borders);
  const Index size = space.state_size();
  DenseMatrix<double> schur(count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < count; ++i)
      schur(i, j) =
          borders[i].row[size + j] - period * space.dot(borders[j].column, borders[i].row);
  }
  return [=, borders = std::move(borders), inverse = dense_inverse(std::move(schur))](ConstSpan in,
                                                                                      Span out) {
    Vector rest(count);
    for (Index i = 0; i < count; ++i)
      rest[i] = in[size + i] - period * space.dot(in.first(size), borders[i].row);
    inverse(rest, out.subspan(size));
    std::ranges::copy(in.first(size), out.begin());
    for (Index j = 0; j < count; ++j) add_scaled(out, -out[size + j], borders[j].column);
    scale(out.first(size), period);
  };
}

/// With the step P^-1, I - shift P^-1 is K P^-1 for the band matrix K = P - shift.
std::shared_ptr<const WavePreconditioner> wave_preconditioner(const WaveProblem& problem,
                                                              const ShiftBackMap& map,
                                                              double slope_factor,
                                                              std::optional<Pin> pin, Vector scales,
                                                              Factorization factorization) {
  const Timed timed(Activity::factoring);
  const Layout& layout = problem.layout();
  const double duration = problem.stepper->duration();
  const double rate = problem.scales().rate;
  // With a neutral mode the factors would be singular, and eliminating the borders would lose every
  // digit.
  const double decay_per_step = problem.wave.has_far_field() ? 0 : 1e-10;
  if (auto k = slope_factor == 0 ? map.matrix() : std::nullopt) {
    express_in_scales(*k, scales);
    k->scale_and_shift(-1, 1 + decay_per_step);
    BandPreconditioner band(layout, *k, multiple_of_identity(k->size(), duration * rate), pin,
                            factorization);
    return std::make_shared<const WavePreconditioner>(layout, std::move(band), std::move(scales),
                                                      rate);
  }
  BandMatrix jacobian = map.pde_jacobian();
  express_in_scales(jacobian, scales);
  if (decay_per_step > 0) jacobian.scale_and_shift(1, -decay_per_step / duration);
  Shifts shifts{{map.shift(), map.frame().domain.of_perturbations()}};
  if (const double weight = slope_factor * duration / (2 * layout.grid.dx); weight != 0)
    shifts.emplace_back(Stencil{-1, {weight, 0, -weight}}, Domain::between_walls(layout));
  // A cyclic matrix has no stretches to be made by.
  const auto whole = jacobian.is_cyclic()
                         ? std::optional(map.shift().added_to(step_denominator(jacobian, duration),
                                                              -1, layout, map.frame().domain))
                         : std::nullopt;
  BandPreconditioner band(
      layout,
      whole ? BandRows(*whole) : rows_of_difference(layout.on_window(), jacobian, duration, shifts),
      numerator(layout, duration * rate, shifts), pin, factorization);
  return std::make_shared<const WavePreconditioner>(layout, std::move(band), std::move(scales),
                                                    rate);
}

}  // namespace shiftback
