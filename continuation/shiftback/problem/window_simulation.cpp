#include <shiftback/problem/window_simulation.hpp>

namespace shiftback {
namespace {

std::unique_ptr<MicroscopicSimulation> microscopic(std::unique_ptr<Simulation> simulation) {
  auto& shown = dynamic_cast<MicroscopicSimulation&>(*simulation);
  static_cast<void>(simulation.release());
  return std::unique_ptr<MicroscopicSimulation>(&shown);
}

/// For each variable of a simulation, the value at which an end holds it, if it does. The fields
/// have these values there.
std::vector<std::optional<double>> held_variables(const WaveProblem& problem, const Domain& domain,
                                                  Side side, Vector values) {
  for (Index f = 0; f < std::ssize(values); ++f)
    values[f] = domain.ends(f)[side].held_value().value_or(values[f]);
  CoarseStepper& stepper = problem.short_stepper();
  const auto uniform =
      microscopic(stepper.simulation(problem.parameters, stepper.layout().uniform(values)));
  // It first forgets its lifting, whose error would otherwise flow in for ever.
  for (long step = std::lround(stepper.duration() / uniform->time_step()); step > 0; --step)
    uniform->step();
  std::vector<std::optional<double>> held;
  for (const Index f : uniform->variables()) {
    const double value = uniform->variable(std::ssize(held))[stepper.layout().grid.sites / 2];
    held.push_back(domain.ends(f)[side].held_value() ? std::optional(value) : std::nullopt);
  }
  return held;
}

class WindowSimulation : public Simulation {
 public:
  WindowSimulation(const WaveProblem& problem, const Domain& domain, ConstSpan state)
      : problem_(problem),
        domain_(domain),
        layout_(problem.layout()),
        window_(problem.step_window(domain, 0)),
        reach_(problem.reach()) {
    Vector extended(window_.stepper->layout().size());
    domain.extend(layout_, layout_.widened(state, wide_), window_.sites, extended);
    inner_ = microscopic(window_.stepper->simulation(problem.parameters, extended));
    variables_ = std::ssize(inner_->variables());
    steps_per_refill_ = std::lround(problem.stepper->duration() / inner_->time_step());
    for (const Side side : both_sides) {
      if (domain.is_open()) hold(side, state);
    }
  }

  double time_step() const override { return inner_->time_step(); }

  ConstSpan fields() const override {
    own_.resize(layout_.size());
    const ConstSpan all = inner_->fields();
    for (Index f = 0; f < layout_.field_count(); ++f) {
      std::ranges::copy(part(all.subspan(f * window_.sites.count), layout_.own()),
                        layout_.writable_field(own_, f).begin());
    }
    return own_;
  }

  void step() override {
    if (steps_ == steps_per_refill_) refill();
    inner_->step();
    ++steps_;
  }

  /// What enters at a false wall is wrong, so no more may enter at once than a halo holds.
  void move_window(Index sites, ConstSpan ahead) override {
    while (sites != 0) {
      const Index now = std::clamp(sites, -reach_, reach_);
      refill();
      inner_->move_window(now, ahead);
      sites -= now;
      steps_ = steps_per_refill_;
    }
  }

 private:
  template <class Values>
  Values part(Values on_window, Stretch sites) const {
    return on_window.subspan(sites.first - window_.sites.first, sites.count);
  }

  void hold(Side side, ConstSpan state) {
    bool holds_any = false;
    for (Index f = 0; f < layout_.field_count(); ++f)
      holds_any = holds_any || domain_.ends(f)[side].held_value();
    held_.at(static_cast<std::size_t>(side)).resize(variables_);
    if (!holds_any) return;
    held_.at(static_cast<std::size_t>(side)) = held_variables(
        problem_, domain_, side, layout_.values_at(state, end_site(layout_.grid, side)));
  }

  /// The populations of a field that is held depend on those beside it that are not.
  void update_partly_held_ends() {
    for (const Side side : both_sides) {
      const auto& held = held_.at(static_cast<std::size_t>(side));
      const auto count = std::ranges::count_if(held, &std::optional<double>::has_value);
      if (count > 0 && count < variables_) hold(side, fields());
    }
  }

  void exchange_halos() {
    own_.clear();
    for (Index k = 0; k < variables_; ++k)
      std::ranges::copy(part(inner_->variable(k), layout_.own()), std::back_inserter(own_));
    const Stretch window = layout_.window();
    wide_.resize(variables_ * window.count);
    layout_.partition->widen(own_, wide_);
    for (Index k = 0; k < variables_; ++k)
      std::copy_n(&wide_[k * window.count], window.count,
                  part(inner_->variable(k), window).begin());
  }

  void refill() {
    if (variables_ > layout_.field_count()) update_partly_held_ends();
    if (layout_.partition) exchange_halos();
    const Index left = layout_.window().first - window_.sites.first;
    const Index right = window_.sites.end() - layout_.window().end();
    for (Index k = 0; k < variables_; ++k) {
      const Span values = inner_->variable(k);
      if (domain_.is_ring()) {
        const Index sites = layout_.grid.sites;
        for (Index i = left - 1; i >= 0; --i) values[i] = values[i + sites];
        for (Index i = left + sites; i < std::ssize(values); ++i) values[i] = values[i - sites];
        continue;
      }
      if (left > 0) std::ranges::fill(values.first(left), held_.front()[k].value_or(values[left]));
      if (right > 0)
        std::ranges::fill(values.last(right), held_.back()[k].value_or(values.end()[-right - 1]));
    }
    inner_->restrict_to_fields();
    steps_ = 0;
  }

  WaveProblem problem_;
  Domain domain_;
  Layout layout_;
  StepWindow window_;
  Index reach_;
  std::unique_ptr<MicroscopicSimulation> inner_;
  Index variables_ = 0;
  std::array<std::vector<std::optional<double>>, 2> held_;  ///< by side
  Vector wide_;
  mutable Vector own_;
  long steps_per_refill_ = 0;
  long steps_ = 0;  ///< since halos and margins were sound
};

}  // namespace

std::unique_ptr<Simulation> window_simulation(const WaveProblem& problem, const Domain& domain,
                                              ConstSpan state) {
  const bool is_divisible = dynamic_cast<const DivisibleStepper*>(problem.stepper.get()) != nullptr;
  const bool has_window = domain.has_margins() || problem.layout().partition;
  if (!has_window || !is_divisible) {
    auto own = problem.stepper->simulation(problem.parameters, state);
    const bool keeps_walls = dynamic_cast<const MicroscopicSimulation*>(own.get()) == nullptr;
    if (keeps_walls && domain.is_ring())
      throw InputError(
          "a stepper's own simulation can run on a ring only if it is a MicroscopicSimulation");
    if (!has_window || keeps_walls) return own;
  }
  return std::make_unique<WindowSimulation>(problem, domain, state);
}

}  // namespace shiftback
