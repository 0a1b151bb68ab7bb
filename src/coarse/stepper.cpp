#include <shiftback/coarse/stepper.hpp>

#include <limits>

namespace shiftback {
namespace {

class RepeatedCoarseSteps : public Simulation {
 public:
  RepeatedCoarseSteps(CoarseStepper& stepper, Parameters parameters, ConstSpan state)
      : stepper_(stepper),
        parameters_(std::move(parameters)),
        state_(state.begin(), state.end()),
        next_(state.size()) {}

  double time_step() const override { return stepper_.duration(); }
  ConstSpan fields() const override { return state_; }

  void step() override {
    stepper_.advance(parameters_, state_, next_);
    state_.swap(next_);
  }

  void move_window(Index sites, ConstSpan ahead) override {
    const Layout& layout = stepper_.layout();
    for (Index f = 0; f < layout.field_count(); ++f) {
      slide(layout.writable_field(state_, f), sites, ahead[f]);
    }
  }

 private:
  CoarseStepper& stepper_;
  Parameters parameters_;
  Vector state_;
  Vector next_;
};

}  // namespace

LinearMap CoarseStepper::linearize_by_differences(const Parameters& parameters, ConstSpan before,
                                                  Span after) {
  advance(parameters, before, after);
  const double size = max_norm(before);
  const double reach = std::sqrt(std::numeric_limits<double>::epsilon()) * (size > 0 ? size : 1);
  return [this, parameters, reach, base = Vector(before.begin(), before.end()),
          image = Vector(after.begin(), after.end()),
          moved = Vector()](ConstSpan direction, Span product) mutable {
    const double length = max_norm(direction);
    if (length == 0) {
      std::ranges::fill(product, 0.0);
      return;
    }
    moved = base;
    add_scaled(moved, reach / length, direction);
    advance(parameters, moved, product);
    add_scaled(product, -1, image);
    scale(product, length / reach);
  };
}

std::optional<BandMatrix> CoarseStepper::pde_jacobian(const Parameters& /*parameters*/,
                                                      ConstSpan /*state*/) {
  return std::nullopt;
}

Dispersion CoarseStepper::dispersion(const Parameters& parameters, ConstSpan values) {
  std::vector<Index> field_of(layout_.field_count());
  std::iota(field_of.begin(), field_of.end(), 0);
  Vector after(layout_.size());
  return impulse_response(linearize(parameters, layout_.uniform(values), after),
                          std::move(field_of), layout_.grid.sites, layout_.grid.dx, duration_);
}

std::unique_ptr<Simulation> CoarseStepper::simulation(const Parameters& parameters,
                                                      ConstSpan state) {
  return std::make_unique<RepeatedCoarseSteps>(*this, parameters, state);
}

void slide(Span values, Index sites, double entering) {
  if (sites >= 0) {
    std::fill(std::shift_left(values.begin(), values.end(), sites), values.end(), entering);
  } else {
    const double first = values.front();
    std::fill(values.begin(), std::shift_right(values.begin(), values.end(), -sites), first);
  }
}

}  // namespace shiftback
