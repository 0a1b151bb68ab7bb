#include <shiftback/problem/split_simulation.hpp>

namespace shiftback {
namespace {

class SplitSimulation : public Simulation {
 public:
  SplitSimulation(const Layout& layout, DivisibleStepper& piece, const Parameters& parameters,
                  ConstSpan state)
      : layout_(layout),
        variables_(layout),
        window_(piece.open_simulation(parameters, layout.widened(state, wide_))),
        reach_(piece.reach()),
        steps_per_exchange_(std::lround(piece.duration() / window_->time_step())) {
    variables_.fields.resize(window_->microscopic_state().size() / layout.window().count);
  }

  double time_step() const override { return window_->time_step(); }
  ConstSpan fields() const override { return layout_.narrowed(window_->fields(), own_); }

  void step() override {
    if (steps_ == steps_per_exchange_) exchange();
    window_->step();
    ++steps_;
  }

  /// What enters at a false wall is wrong, so no more may enter at once than a halo holds.
  void move_window(Index sites, ConstSpan ahead) override {
    while (sites != 0) {
      const Index now = std::clamp(sites, -reach_, reach_);
      exchange();
      window_->move_window(now, ahead);
      sites -= now;
      steps_ = steps_per_exchange_;
    }
  }

 private:
  void exchange() {
    const Vector state = window_->microscopic_state();
    window_->set_microscopic_state(variables_.widened(variables_.narrowed(state, own_), wide_));
    steps_ = 0;
  }

  Layout layout_;
  Layout variables_;  ///< with a field for each microscopic one
  Vector wide_;
  mutable Vector own_;
  std::unique_ptr<OpenSimulation> window_;
  Index reach_;
  long steps_per_exchange_;
  long steps_ = 0;  ///< since the halos were sound
};

}  // namespace

std::unique_ptr<Simulation> split_simulation(const Layout& layout, DivisibleStepper& piece,
                                             const Parameters& parameters, ConstSpan state) {
  return std::make_unique<SplitSimulation>(layout, piece, parameters, state);
}

}  // namespace shiftback
