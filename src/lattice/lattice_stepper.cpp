#include <shiftback/lattice/lattice_stepper.hpp>

#include <shiftback/lattice/chapman_enskog.hpp>
#include <shiftback/lattice/lifting.hpp>
#include <shiftback/lattice/relaxation.hpp>

namespace shiftback {

LatticeStepper::LatticeStepper(Model model, CoarseSettings settings)
    : CoarseStepper(model.layout(), settings.steps * model.dt),
      model_(std::move(model)),
      settings_(settings),
      kinetics_(model_, model_.grid.sites),
      lattice_(model_, model_.grid.sites) {}

/// One coarse step: lift, simulate, restrict.
template <class TermsAt>
void LatticeStepper::coarse_step(const Vector& rates, ConstSpan before, Span after,
                                 TermsAt terms_at) {
  lattice_.set_relaxation_rates(rates);
  const ConstSpan first_terms = terms_at(0, before);
  const int lifting_steps = lift(settings_, before, first_terms, lattice_);
  lattice_.step(first_terms);
  for (int step = 1; step < settings_.steps; ++step) {
    lattice_.step(terms_at(step, lattice_.fields()));
  }
  std::ranges::copy(lattice_.fields(), after.begin());
  count_microscopic_steps(lifting_steps + settings_.steps);
}

void LatticeStepper::advance(const Parameters& parameters, ConstSpan before, Span after) {
  kinetics_.bind(parameters);
  coarse_step(relaxation_rates(model_, parameters), before, after,
              [&](int /*step*/, ConstSpan fields) { return kinetics_.terms(fields); });
}

LinearMap LatticeStepper::linearize(const Parameters& parameters, ConstSpan before, Span after) {
  Vector rates = relaxation_rates(model_, parameters);
  std::vector coefficients(settings_.steps, Vector(kinetics_.coefficient_size()));
  kinetics_.bind(parameters);
  coarse_step(rates, before, after, [&](int step, ConstSpan fields) {
    return kinetics_.terms(fields, coefficients[step]);
  });
  return [this, rates = std::move(rates), coefficients = std::move(coefficients)](ConstSpan in,
                                                                                  Span out) {
    coarse_step(rates, in, out, [&](int step, ConstSpan change) {
      return kinetics_.linear_terms(change, coefficients[step]);
    });
  };
}

std::optional<BandMatrix> LatticeStepper::pde_jacobian(const Parameters& parameters,
                                                       ConstSpan state) {
  Vector coefficients(kinetics_.coefficient_size());
  kinetics_.bind(parameters);
  kinetics_.terms(state, coefficients);
  return chapman_enskog_jacobian(model_, parameters, kinetics_.partials(), coefficients);
}

Dispersion LatticeStepper::dispersion(const Parameters& parameters, ConstSpan values) {
  constexpr Index sites = 7;  // a step reaches two sites far: one by ddx and one by streaming
  Lattice lattice(model_, sites);
  lattice.set_relaxation_rates(relaxation_rates(model_, parameters));
  Kinetics kinetics(model_, sites);
  kinetics.bind(parameters);
  Vector coefficients(kinetics.coefficient_size());
  kinetics.terms(Layout{.grid = {sites}}.uniform(values), coefficients);

  const auto linear_step = [&](ConstSpan in, Span out) {
    lattice.set_microscopic_state(in);
    lattice.step(kinetics.linear_terms(lattice.fields(), coefficients));
    std::ranges::copy(lattice.microscopic_state(), out.begin());
  };
  return impulse_response(linear_step, lattice.variables(), sites, model_.grid.dx, model_.dt);
}

class LatticeStepper::DirectSimulation : public Simulation {
 public:
  DirectSimulation(LatticeStepper& owner, const Parameters& parameters, ConstSpan state)
      : owner_(owner), kinetics_(owner.kinetics_), lattice_(owner.lattice_) {
    kinetics_.bind(parameters);
    lattice_.set_relaxation_rates(relaxation_rates(owner.model_, parameters));
    owner_.count_microscopic_steps(lift(owner.settings_, state, kinetics_.terms(state), lattice_));
  }

  double time_step() const override { return owner_.model_.dt; }
  ConstSpan fields() const override { return lattice_.fields(); }
  void move_window(Index sites, ConstSpan ahead) override { lattice_.move_window(sites, ahead); }

  void step() override {
    lattice_.step(kinetics_.terms(lattice_.fields()));
    owner_.count_microscopic_steps(1);
  }

 private:
  LatticeStepper& owner_;
  Kinetics kinetics_;
  Lattice lattice_;
};

std::unique_ptr<Simulation> LatticeStepper::simulation(const Parameters& parameters,
                                                       ConstSpan state) {
  return std::make_unique<DirectSimulation>(*this, parameters, state);
}

}  // namespace shiftback
