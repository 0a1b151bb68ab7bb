#include <shiftback/stability/weighted_map.hpp>

#include <shiftback/algebra/kernels.hpp>

#include <shiftback/kind/wave_kind.hpp>
#include <shiftback/problem/approximate_pde.hpp>

#include <shiftback/map/shift.hpp>
#include <shiftback/neutral/direction.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/band_preconditioner.hpp>
#include <shiftback/solver/borders.hpp>
#include <shiftback/stability/translation.hpp>

namespace shiftback {
namespace {

EigenvalueKind eigenvalue_kind(NeutralMode::Kind kind) {
  if (kind == NeutralMode::Kind::conserved) return EigenvalueKind::conserved;
  return kind == NeutralMode::Kind::symmetry ? EigenvalueKind::symmetry
                                             : EigenvalueKind::translation;
}

/// Turns an interleaved matrix on the window into that for weighted states.
template <class Kept>
void weigh(BandMatrix& matrix, const Layout& layout, const Weighting& weighting, Kept is_kept) {
  const Index fields = layout.field_count();
  const Stretch window = layout.window();
  for (Index offset = -matrix.lower(); offset <= matrix.upper(); ++offset) {
    for (Index f = 0; f < fields; ++f) {
      const auto distance =
          static_cast<Index>(std::floor(static_cast<double>(f + offset) / fields));
      const Index other = f + offset - distance * fields;
      const bool are_alike = weighting.behind[f] == weighting.behind[other] &&
                             weighting.ahead[f] == weighting.ahead[other];
      double factor = 1;
      for (Index site = window.first; site < window.end(); ++site) {
        // On either side of the front, the factor then depends on the distance alone.
        if (!are_alike || site == window.first ||
            std::abs(site - weighting.front) <= std::abs(distance) + 1) {
          const bool are_kept = is_kept(f, site) && is_kept(other, site + distance);
          factor = !are_alike && !are_kept
                       ? 0
                       : std::exp(weighting.exponent(layout.grid, f, site) -
                                  weighting.exponent(layout.grid, other, site + distance));
        }
        double& entry = matrix.diagonal(offset)[layout.interleaved(f, site - window.first)];
        if (entry != 0) entry *= factor;
      }
    }
  }
}

/// A step changes a modulated wave, so that one's slope is taken before it.
Vector slope_of(const WaveProblem& problem, const Wave& wave, const ShiftBackMap& map) {
  const Layout& layout = problem.layout();
  Vector slope(layout.size());
  Vector buffer;
  if (wave.modulation) {
    shift_stencil_derivative(ShiftMethod::high_order, 0)
        .apply(layout, map.frame().domain, layout.window(), layout.widened(wave.state, buffer),
               slope);
  } else {
    map.speed_derivative(slope);
  }
  return slope;
}

/// In the scales of the fields.
WeightedMap::Approximation approximation_of(const ShiftBackMap& map, const Layout& layout,
                                            double duration, ConstSpan scales) {
  if (auto matrix = map.matrix()) {
    express_in_scales(*matrix, scales);
    return {std::move(*matrix), multiple_of_identity(layout.size(), 1)};
  }
  BandMatrix jacobian = map.pde_jacobian();
  express_in_scales(jacobian, scales);
  return {map.shift().matrix(layout, map.frame().domain),
          step_denominator(std::move(jacobian), duration)};
}

}  // namespace

WeightedMap::WeightedMap(const WaveProblem& problem, const Wave& wave, const Weighting& weighting,
                         const NeutralModes& modes)
    : problem_(problem),
      map_(problem, wave.parameters, kind_of(problem).perturbation_frame(problem, wave), wave.state,
           wave.modulation ? WaveMap::Derivative::none : WaveMap::Derivative::for_many_products),
      weights_(size()),
      inverse_weights_(size()),
      unweighted_(size()) {
  const Layout& layout = problem.layout();
  if (wave.modulation)
    over_period_.emplace(problem, wave.parameters, map_.frame(), wave.state,
                         WaveMap::Derivative::best);
  const auto is_kept = [&, largest = Weighting::largest_exponent(problem)](Index f, Index site) {
    return std::abs(weighting.exponent(layout.grid, f, site)) <= largest;
  };
  for (Index site = layout.own().first; site < layout.own().end(); ++site) {
    for (Index f = 0; f < layout.field_count(); ++f) {
      const double weight =
          is_kept(f, site) ? std::exp(weighting.exponent(layout.grid, f, site)) : 0;
      weights_[layout.position(f, site)] = weight / weighting.scales[f];
      inverse_weights_[layout.position(f, site)] = weight > 0 ? weighting.scales[f] / weight : 0;
    }
  }
  const auto add_neutral = [&](EigenvalueKind kind, Vector direction) {
    if (problem.wave.has_far_field()) {
      direction =
          weighted_translation(problem, wave, std::move(direction), weights_, weighting.scales);
    } else {
      kernels::multiply(direction.data(), weights_.data(), direction.data(), size());
    }
    project(direction);
    scale(direction, 1 / space().norm(direction));
    neutral_.push_back({kind, std::move(direction)});
  };
  if (kind_of(problem).translates(problem, wave))
    add_neutral(EigenvalueKind::translation, slope_of(problem, wave, map_));
  if (over_period_) add_neutral(EigenvalueKind::phase, over_period_->period_derivative());
  for (const NeutralMode& mode : modes)
    add_neutral(eigenvalue_kind(mode.kind),
                direction_of(layout, mode, wave.state, weighting.scales));
  if (over_period_ || problem.solver.preconditioner == Preconditioner::none) return;

  auto [shift, denominator] = approximation_of(map_, layout, duration(), weighting.scales);
  weigh(shift, layout, weighting, is_kept);
  weigh(denominator, layout, weighting, is_kept);
  for (Index row = 0; row < shift.size(); ++row) {
    const auto [place, f] = std::div(row, layout.field_count());
    if (is_kept(f, layout.window().first + place)) continue;
    for (Index column = shift.begin(row); column < shift.end(row); ++column) shift(row, column) = 0;
  }
  approximation_ = {std::move(shift), std::move(denominator)};
}

void WeightedMap::apply(ConstSpan in, Span out) const {
  kernels::multiply(in.data(), inverse_weights_.data(), unweighted_.data(), size());
  whole_map().apply(unweighted_, out);
  kernels::multiply(out.data(), weights_.data(), out.data(), size());
}

void WeightedMap::apply_on_line(std::initializer_list<Part> parts, Span out) const {
  const Layout& layout = problem_.layout();
  const Stretch sites = map_.sites();
  on_line_.assign(layout.field_count() * sites.count, 0);
  for (const auto& [state, factor] : parts) {
    auto [source, turns] = wrapped(sites.first, layout.grid.sites);
    for (Index place = 0; place < sites.count; ++place) {
      const double share = factor(sites.first + place, turns);
      for (Index f = 0; share != 0 && f < layout.field_count(); ++f) {
        const Index k = f * layout.grid.sites + source;
        on_line_[f * sites.count + place] += share * inverse_weights_[k] * state[k];
      }
      if (++source == layout.grid.sites) std::tie(source, turns) = std::pair(0, turns + 1);
    }
  }
  map_.apply_extended(on_line_, out);
  kernels::multiply(out.data(), weights_.data(), out.data(), size());
}

double WeightedMap::rate_of_slope(const Vector& scales) const {
  const Layout& layout = problem_.layout();
  Vector slope(size());
  Vector image(size());
  map_.speed_derivative(slope);
  map_.apply(slope, image);
  add_scaled(image, -1, slope);
  layout.clear_ends(image, std::min(problem_.reach(), layout.grid.sites / 4));
  for (Vector* state : {&slope, &image}) scale_fields(layout, *state, reciprocals(scales));
  return space().dot(slope, image) / space().dot(slope, slope) / duration();
}

Vector WeightedMap::project(Span perturbation) const {
  Vector amounts;
  for (const auto& [kind, direction] : neutral_) {
    amounts.push_back(space().dot(direction, perturbation));
    add_scaled(perturbation, -amounts.back(), direction);
  }
  return amounts;
}

LinearMap WeightedMap::resolvent(double pole, double tolerance, Gmres& gmres,
                                 Observer& observer) const {
  std::vector<Border> borders;
  for (const auto& [kind, direction] : neutral_) {
    borders.push_back({direction, direction});
    borders.back().row.resize(size() + neutral_.size());
  }
  std::shared_ptr<BandPreconditioner> band;
  LinearMap preconditioner;
  if (approximation_) {
    const auto& [shift, denominator] = *approximation_;
    band = std::make_shared<BandPreconditioner>(problem_.layout(),
                                                combine(pole, denominator, -1, shift), denominator,
                                                std::nullopt, problem_.solver.factorization);
    preconditioner = band->inverse(borders);
  }
  const std::size_t length = size() + borders.size();
  return [=, this, &gmres, &observer, band = std::move(band), right_side = Vector(length),
          solution = Vector(length)](ConstSpan in, Span out) mutable {
    std::ranges::copy(in, right_side.begin());
    const Vector amounts = project(right_side);
    conclude(gmres.solve(space(), bordered(space(), shifted(pole), borders), preconditioner,
                         right_side, solution, tolerance),
             tolerance, observer);
    std::copy_n(solution.begin(), size(), out.begin());
    project(out);
    // This gives the neutral directions the multiplier 0.
    for (std::size_t k = 0; k < amounts.size(); ++k)
      add_scaled(out, amounts[k] / pole, neutral_[k].direction);
  };
}

}  // namespace shiftback
