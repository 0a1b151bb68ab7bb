#include <shiftback/lattice/lattice_stepper.hpp>

#include <shiftback/algebra/subnormals.hpp>
#include <shiftback/coarse/tiles.hpp>
#include <shiftback/lattice/breakdown.hpp>
#include <shiftback/lattice/chapman_enskog.hpp>
#include <shiftback/lattice/lifting.hpp>
#include <shiftback/lattice/relaxation.hpp>
#include <shiftback/timing/timing.hpp>

#include <numeric>

namespace shiftback {
namespace {

/// How far a coarse step reaches. A lifting takes slopes only of fields that stay as they are.
Index reach_of(const Model& model, const CoarseSettings& settings) {
  const Index top_speed = std::ranges::max(model.fields, {}, &FieldEquation::top_speed).top_speed();
  return reach_of_step(model) * settings.steps + top_speed * lattice_steps_of_lifting(settings) + 1;
}

/// The fewest tiles of a good size that cover the lattice, all equally wide.
Index tile_width(const Model& model, Index halo) {
  const Index sites = model.grid.sites;
  const Index good = std::max(640 / std::ssize(model.fields), 24 * halo);
  if (sites <= good) return sites;
  const Index count = (sites - 2 * halo - 1) / (good - 2 * halo) + 1;
  const Index width = (sites - 2 * halo - 1) / count + 1 + 2 * halo;
  return (width + Rows::per_line - 1) / Rows::per_line * Rows::per_line;
}

}  // namespace

LatticeStepper::LatticeStepper(const Model& model, Parameters parameters, CoarseSettings settings)
    : LatticeStepper(model.description(std::move(parameters), settings.steps * model.dt), model,
                     settings) {}

LatticeStepper::LatticeStepper(Description description, const Model& model, CoarseSettings settings)
    : DivisibleStepper(std::move(description)),
      model_(model),
      domain_(model.grid),
      settings_(settings),
      halo_(reach_of(model, settings)),
      tile_(model, tile_width(model, halo_)),
      kinetics_(model, tile_.sites()) {}

LatticeStepper::LatticeStepper(const LatticeStepper& original, const Mesh& mesh)
    : DivisibleStepper(original, mesh.grid, original.settings_.steps * mesh.dt),
      model_{original.model_.fields, mesh.grid, mesh.dt, original.model_.is_tuned},
      domain_(mesh.grid),
      settings_(original.settings_),
      halo_(original.halo_),
      tile_(model_, tile_width(model_, halo_)),
      kinetics_(model_, tile_.sites()) {}

std::shared_ptr<CoarseStepper> LatticeStepper::on_sites(Index sites) {
  return on_stretch({(model_.grid.sites - sites) / 2, sites});
}

std::shared_ptr<CoarseStepper> LatticeStepper::on_stretch(Stretch sites) {
  auto part =
      std::make_shared<LatticeStepper>(*this, Mesh{{sites.count, model_.grid.dx}, model_.dt});
  part->domain_ = domain_;
  part->first_site_ = first_site_ + sites.first;
  return part;
}

std::shared_ptr<CoarseStepper> LatticeStepper::on_mesh(const Mesh& mesh) {
  return std::make_shared<LatticeStepper>(*this, mesh);
}

void LatticeStepper::bind(const Parameters& parameters) {
  if (bound_ == parameters.values) return;
  tile_.bind(model_, parameters);
  kinetics_.bind(parameters);
  bound_ = parameters.values;
}

/// One coarse step: lift, simulate, restrict.
template <class NextTerms>
void LatticeStepper::coarse_step(const Parameters& parameters, ConstSpan before, Span after,
                                 NextTerms next_terms) {
  const Timed timed(Activity::stepping);
  bind(parameters);
  const FlushSubnormals flush;
  for_tiles(model_.grid.sites, tile_.sites(), halo_, [&](Tile sites) {
    tile_.load_fields(layout(), before, sites.first);
    kinetics_.place(domain_, first_site_ + sites.first);
    tile_.step(lift(settings_, kinetics_.reads_populations(), tile_, next_terms));
    for (int step = 1; step < settings_.steps; ++step) tile_.step(next_terms());
    tile_.store_fields(layout(), after, sites.first, sites.begin, sites.end);
  });
  count_microscopic_steps(lattice_steps_of_lifting(settings_) + settings_.steps);
}

void LatticeStepper::advance(const Parameters& parameters, ConstSpan before, Span after) {
  coarse_step(parameters, before, after, [&] { return kinetics_.terms(tile_); });
}

LinearMap LatticeStepper::linearize(const Parameters& parameters, ConstSpan before, Span after) {
  Index tiles = 0;
  for_tiles(model_.grid.sites, tile_.sites(), halo_, [&](Tile /*sites*/) { ++tiles; });
  const Index states =
      settings_.steps + (kinetics_.reads_populations() ? settings_.lifting_steps + 1 : 0);
  const Index rows = kinetics_.coefficient_rows();
  if (latest_coefficients_.use_count() != 1) {
    latest_coefficients_ = std::make_shared<const Rows>(kinetics_.coefficients_for(tiles * states));
  }
  const auto coefficients = latest_coefficients_;
  Index stored = 0;
  coarse_step(parameters, before, after,
              [&] { return kinetics_.terms(tile_, *coefficients, rows * stored++); });
  return [this, parameters, coefficients, rows](ConstSpan in, Span out) {
    Index used = 0;
    coarse_step(parameters, in, out,
                [&] { return kinetics_.linear_terms(tile_, *coefficients, rows * used++); });
  };
}

std::optional<BandMatrix> LatticeStepper::pde_jacobian(const Parameters& parameters,
                                                       ConstSpan state) {
  if (model_.has_population_reactions()) return std::nullopt;
  bind(parameters);
  return chapman_enskog_jacobian(model_, parameters, state, tile_, kinetics_, [&](Tile sites) {
    kinetics_.place(domain_, first_site_ + sites.first);
  });
}

bool LatticeStepper::has_breaks() const {
  for (Index f = 0; f < std::ssize(model_.fields); ++f) {
    if (model_.reaction_on_lattice(f) != model_.fields[f].reaction) return true;
  }
  return false;
}

bool LatticeStepper::has_varying_coefficients() const {
  return model_.depends_on_place() || !kinetics_.at_faces().is_empty();
}

PartialState LatticeStepper::wall_values(const Parameters& parameters, Side side) const {
  return model_.wall_values(parameters, side);
}

Dispersion LatticeStepper::dispersion(const Parameters& parameters, ConstSpan values) {
  // Populations that react are not at their weights, but slaved, far enough from the walls.
  const int runs = model_.has_population_reactions()
                       ? default_step_counts(model_, {parameters}).lifting_steps * 4
                       : 0;
  constexpr Index most_reach = 3;
  const Layout window{{2 * most_reach * (runs + 1) + 3, model_.grid.dx}, layout().fields};
  Lattice lattice(model_, window.grid.sites);
  lattice.bind(model_, parameters);
  lattice.load_fields(window, window.uniform(values));
  Kinetics kinetics(model_, window.grid.sites);
  kinetics.bind(parameters);
  kinetics.place(domain_, (domain_.sites - window.grid.sites) / 2);
  const Rows coefficients = kinetics.coefficients_for(1);
  lift({.lifting_steps = runs}, true, lattice,
       [&] { return kinetics.terms(lattice, coefficients, 0); });

  if (model_.is_tuned) {
    // The populations forget all but their sum at each step.
    const auto step_of_fields = [&](ConstSpan in, Span out) {
      lattice.load_fields(window, in);
      lattice.set_equilibrium();
      lattice.step(kinetics.linear_terms(lattice, coefficients, 0));
      lattice.store_fields(window, out, 0, 0, window.grid.sites);
    };
    std::vector<Index> fields(window.fields.size());
    std::iota(fields.begin(), fields.end(), 0);
    return response_of(step_of_fields, std::move(fields), window.grid, model_.dt);
  }
  const auto linear_step = [&](ConstSpan in, Span out) {
    lattice.set_microscopic_state(in);
    lattice.step(kinetics.linear_terms(lattice, coefficients, 0));
    std::ranges::copy(lattice.microscopic_state(), out.begin());
  };
  return response_of(linear_step, lattice.variables(), window.grid, model_.dt);
}

Vector LatticeStepper::uniform_rate(const Parameters& parameters, ConstSpan values) {
  if (model_.has_population_reactions()) return CoarseStepper::uniform_rate(parameters, values);
  if (!model_.depends_on_place()) return model_.reactions(parameters, values);
  return model_.at_place(domain_.length() / 2, domain_.length()).reactions(parameters, values);
}

class LatticeStepper::DirectSimulation : public MicroscopicSimulation {
 public:
  DirectSimulation(LatticeStepper& owner, const Parameters& parameters, ConstSpan state)
      : owner_(owner),
        lattice_(owner.model_, owner.model_.grid.sites),
        kinetics_(owner.model_, lattice_.sites()),
        fields_(state.size()) {
    kinetics_.bind(parameters);
    kinetics_.place(owner.domain_, owner.first_site_);
    lattice_.bind(owner.model_, parameters);
    lattice_.load_fields(owner.layout(), state);
    lift(owner.settings_, kinetics_.reads_populations(), lattice_,
         [&] { return kinetics_.terms(lattice_); });
    owner_.count_microscopic_steps(lattice_steps_of_lifting(owner.settings_));
  }

  double time_step() const override { return owner_.model_.dt; }
  void move_window(Index sites, ConstSpan ahead) override { lattice_.move_window(sites, ahead); }
  std::vector<Index> variables() const override { return lattice_.variables(); }
  Span variable(Index k) override { return lattice_.variable(k); }
  void restrict_to_fields() override { lattice_.restrict_to_fields(); }

  ConstSpan fields() const override {
    lattice_.store_fields(owner_.layout(), fields_, 0, 0, lattice_.sites());
    return fields_;
  }

  void step() override {
    const FlushSubnormals flush;
    lattice_.step(kinetics_.terms(lattice_));
    owner_.count_microscopic_steps(1);
  }

 private:
  LatticeStepper& owner_;
  Lattice lattice_;
  Kinetics kinetics_;
  mutable Vector fields_;
};

std::unique_ptr<Simulation> LatticeStepper::simulation(const Parameters& parameters,
                                                       ConstSpan state) {
  return std::make_unique<DirectSimulation>(*this, parameters, state);
}

std::optional<ComputationError> LatticeStepper::breakdown(const Parameters& parameters,
                                                          ConstSpan state,
                                                          const PlaceOfSite& x_of) {
  constexpr int least_steps = 64;  // a simulation is looked at more often
  DirectSimulation simulation(*this, parameters, state);
  return find_breakdown({model_, parameters, x_of, domain_.length()}, simulation,
                        std::max(settings_.steps, least_steps));
}

std::optional<ComputationError> LatticeStepper::objection(const Parameters& parameters,
                                                          ConstSpan state,
                                                          const PlaceOfSite& x_of) const {
  return unsound_transport({model_, parameters, x_of, domain_.length()}, state);
}

}  // namespace shiftback
