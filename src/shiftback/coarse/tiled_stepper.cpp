#include <shiftback/coarse/tiled_stepper.hpp>

#include <shiftback/coarse/tiles.hpp>

namespace shiftback {
namespace {

class TiledStepper : public CoarseStepper {
 public:
  TiledStepper(CoarseStepper& original, Index sites, Index reach)
      : CoarseStepper(original, sites), original_(original) {
    for_tiles(sites, original.layout().grid.sites, reach,
              [&](Tile tile) { tiles_.push_back(tile); });
  }

  void advance(const Parameters& parameters, ConstSpan before, Span after) override {
    by_tiles(before, after, [&](std::size_t /*tile*/, ConstSpan in, Span out) {
      original_.advance(parameters, in, out);
    });
  }

  std::vector<Vector> advance_all(const Parameters& parameters,
                                  const std::vector<Vector>& states) override {
    std::vector<Vector> parts;
    for (const Vector& state : states) {
      for (const Tile& tile : tiles_) parts.push_back(cut_out(state, tile));
    }
    parts = original_.advance_all(parameters, parts);
    std::vector images(states.size(), Vector(layout().size()));
    for (std::size_t k = 0; k < parts.size(); ++k)
      paste(parts[k], tiles_[k % tiles_.size()], images[k / tiles_.size()]);
    return images;
  }

  int jobs() const override { return original_.jobs(); }

  bool is_linearization_exact() const override { return original_.is_linearization_exact(); }

  LinearMap linearize(const Parameters& parameters, ConstSpan before, Span after) override {
    std::vector<LinearMap> maps;
    by_tiles(before, after, [&](std::size_t /*tile*/, ConstSpan in, Span out) {
      maps.push_back(original_.linearize(parameters, in, out));
    });
    return [this, maps = std::move(maps)](ConstSpan change, Span product) {
      by_tiles(change, product,
               [&](std::size_t tile, ConstSpan in, Span out) { maps[tile](in, out); });
    };
  }

  std::optional<BandMatrix> pde_jacobian(const Parameters& parameters, ConstSpan state) override {
    const Index fields = layout().field_count();
    std::optional<BandMatrix> whole;
    for (const Tile& tile : tiles_) {
      const auto part = original_.pde_jacobian(parameters, cut_out(state, tile));
      if (!part) return std::nullopt;
      if (!whole) whole.emplace(layout().size(), part->lower(), part->upper());
      for (Index k = -part->lower(); k <= part->upper(); ++k) {
        std::copy_n(part->diagonal(k) + (tile.begin - tile.first) * fields,
                    (tile.end - tile.begin) * fields, whole->diagonal(k) + tile.begin * fields);
      }
    }
    return whole;
  }

 private:
  Vector cut_out(ConstSpan state, Tile tile) const {
    Vector part;
    for (Index f = 0; f < layout().field_count(); ++f) {
      std::ranges::copy(layout().field(state, f).subspan(tile.first, original_.layout().grid.sites),
                        std::back_inserter(part));
    }
    return part;
  }

  void paste(ConstSpan part, Tile tile, Span state) const {
    for (Index f = 0; f < layout().field_count(); ++f) {
      std::copy_n(&original_.layout().field(part, f)[tile.begin - tile.first],
                  tile.end - tile.begin, &layout().writable_field(state, f)[tile.begin]);
    }
  }

  template <class Step>
  void by_tiles(ConstSpan before, Span after, Step step) const {
    Vector result(original_.layout().size());
    for (std::size_t k = 0; k < tiles_.size(); ++k) {
      step(k, cut_out(before, tiles_[k]), result);
      paste(result, tiles_[k], after);
    }
  }

  CoarseStepper& original_;
  std::vector<Tile> tiles_;
};

}  // namespace

std::shared_ptr<CoarseStepper> tiled_stepper(CoarseStepper& original, Index sites, Index reach) {
  // More overlap would take more than two calls, for a step that is felt almost everywhere anyway.
  return std::make_shared<TiledStepper>(original, sites,
                                        std::min(reach, original.layout().grid.sites / 4));
}

}  // namespace shiftback
