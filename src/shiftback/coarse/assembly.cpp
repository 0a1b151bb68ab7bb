#include <shiftback/coarse/assembly.hpp>

#include <shiftback/coarse/differences.hpp>

#include <numbers>

namespace shiftback {
namespace {

Index stride_of(const Layout& layout, Index reach, bool rings) {
  return rings ? layout.grid.sites : std::min(2 * reach + 1, layout.grid.sites);
}

class Assembly {
 public:
  Assembly(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state, ConstSpan image,
           bool rings)
      : stepper_(stepper),
        layout_(stepper.layout()),
        quotients_(stepper, parameters, state, image, CoarseStepper::Differences::central),
        sizes_(stepper.sizes_in(state)),
        rings_(rings),
        probe_(layout_.size()) {
    // Waves of unrelated lengths, which the grid resolves.
    for (Index k = 0; k < layout_.size(); ++k) {
      const auto [f, site] = std::div(k, layout_.grid.sites);
      const double angle = std::numbers::pi * (site + 0.5) / layout_.grid.sites;
      for (const double per_site : {0.013, 0.07, 0.23})
        probe_[k] += sizes_[f] / 3 * std::cos(std::ceil(per_site * layout_.grid.sites + f) * angle);
    }
    image_of_probe_ = quotients_.products({probe_}).front();
  }

  AssembledStep within(Index reach) {
    const Index fields = layout_.field_count();
    const Index stride = stride_of(layout_, reach, rings_);
    const Index band = (reach + 1) * fields - 1;
    AssembledStep step{BandMatrix(layout_.size(), band, band), reach};
    const Index batch = 8 * stepper_.jobs();
    for (Index first = 0; first < fields * stride; first += batch) {
      std::vector<Vector> combs;
      for (Index k = first; k < std::min(first + batch, fields * stride); ++k) {
        Vector& comb = combs.emplace_back(layout_.size());
        for (Index site = k % stride; site < layout_.grid.sites; site += stride)
          comb[layout_.position(k / stride, site)] = 1;
      }
      Index k = first;
      for (const Vector& response : quotients_.products(combs)) {
        for (Index site = k % stride; site < layout_.grid.sites; site += stride)
          set_column(step, k / stride, site, response);
        ++k;
      }
    }
    step.mismatch = mismatch_of(step);
    return step;
  }

 private:
  /// An entry within its error is left at zero, since a weight would magnify it.
  void set_column(AssembledStep& step, Index from, Index site, ConstSpan response) const {
    const Index end = std::min(site + step.reach + 1, layout_.grid.sites);
    for (Index to = 0; to < layout_.field_count(); ++to) {
      const double error = stepper_.linearization_error() * sizes_[to] / sizes_[from];
      for (Index row = std::max<Index>(site - step.reach, 0); row < end; ++row) {
        const double entry = response[layout_.position(to, row)];
        if (std::abs(entry) <= error) continue;
        step.matrix(layout_.interleaved(to, row), layout_.interleaved(from, site)) =
            entry * (rings_ ? fading(row - site, step.reach) : 1);
      }
    }
  }

  double mismatch_of(const AssembledStep& step) const {
    Vector product(layout_.size());
    step.as_map(layout_)(probe_, product);
    add_scaled(product, -1, image_of_probe_);
    double mismatch = 0;
    for (Index f = 0; f < layout_.field_count(); ++f)
      mismatch = std::max(mismatch, max_norm(layout_.field(product, f)) / sizes_[f]);
    return mismatch;
  }

  const CoarseStepper& stepper_;
  const Layout& layout_;
  DifferenceQuotients quotients_;
  Vector sizes_;
  bool rings_;
  Vector probe_;
  Vector image_of_probe_;
};

}  // namespace

LinearMap AssembledStep::as_map(const Layout& layout) const {
  return [this, layout, by_site = Vector(layout.size()), product = Vector(layout.size())](
             ConstSpan in, Span out) mutable {
    layout.interleave(in, by_site);
    matrix.multiply(by_site, product);
    layout.deinterleave(product, out);
  };
}

Index products_to_assemble(const Layout& layout, Index reach, bool rings) {
  return layout.field_count() * stride_of(layout, reach, rings);
}

AssembledStep assembled_step(CoarseStepper& stepper, const Parameters& parameters, ConstSpan state,
                             ConstSpan image, Index reach, bool rings) {
  // The errors of all entries of a row add up to about this multiple of one.
  constexpr double errors_of_row = 300;
  constexpr double least_gain = 1.5;
  const Index farthest = stepper.layout().grid.sites - 1;
  Assembly assembly(stepper, parameters, state, image, rings);
  AssembledStep step = assembly.within(std::min(reach, farthest));
  while (!rings && step.reach < farthest &&
         step.mismatch > errors_of_row * stepper.linearization_error()) {
    AssembledStep wider = assembly.within(std::min(2 * step.reach + 4, farthest));
    if (least_gain * wider.mismatch > step.mismatch) break;
    step = std::move(wider);
  }
  return step;
}

}  // namespace shiftback
