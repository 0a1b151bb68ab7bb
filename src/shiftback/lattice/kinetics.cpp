#include <shiftback/lattice/kinetics.hpp>

namespace shiftback {

Kinetics::Kinetics(const Model& model, Index sites)
    : sites_(sites),
      numbers_(model.inputs()),
      dx_(model.grid.dx),
      reads_populations_(model.has_population_reactions()),
      reads_place_(model.depends_on_place()),
      at_sites_(site_formulas(model), numbers_, model.first_population(numbers_.fields), sites),
      at_faces_(face_formulas(model), numbers_, numbers_.fields, sites + 1),
      walls_(numbers_.fields),
      site_rows_(numbers_.written() - numbers_.fields, sites),
      face_rows_(at_faces_.is_empty() ? 0 : numbers_.added(numbers_.fields), sites + 1),
      site_inputs_(numbers_.added(model.first_population(numbers_.fields))),
      terms_(at_sites_.values().begin(), at_sites_.values().end()) {
  for (Index f = 0; f < numbers_.fields; ++f) {
    const FieldEquation& field = model.fields[f];
    walls_[f].formulas = {field.left, field.right};
    terms_.push_back(walls_[f].in_force.data());
    receiving_term_.push_back(field.has_populations()
                                  ? 2 * numbers_.fields + model.first_population(f) +
                                        field.top_speed()
                                  : f);
    if (at_sites_.reads(numbers_.slope(f))) slopes_read_.push_back(f);
  }
  for (Index k = numbers_.fields; k < numbers_.written(); ++k)
    site_inputs_[k] = site_rows_[k - numbers_.fields];
  for (Index k = 0; !at_faces_.is_empty() && k < numbers_.added(numbers_.fields); ++k) {
    face_inputs_.push_back(face_rows_[k]);
    if (at_faces_.reads(k) && k != numbers_.x() && k != numbers_.length())
      face_inputs_read_.push_back(k);
  }
  place(model.grid, 0);
}

void Kinetics::bind(const Parameters& parameters) {
  at_sites_.bind(parameters.values);
  at_faces_.bind(parameters.values);
  for (Walls& walls : walls_)
    std::ranges::transform(walls.formulas, walls.values.begin(), [&](const auto& formula) {
      return formula ? formula->evaluate(parameters.values) : 0;
    });
}

void Kinetics::place(const Grid& domain, Index first) {
  if (!reads_place_) return;
  const auto fill = [&](Span x, Span length, double offset) {
    for (Index i = 0; i < std::ssize(x); ++i)
      x[i] = std::clamp((first + i + offset) * dx_, offset * dx_, domain.length() - offset * dx_);
    std::ranges::fill(length, domain.length());
  };
  fill(site_rows_.span(numbers_.x() - numbers_.fields),
       site_rows_.span(numbers_.length() - numbers_.fields), 0.5);
  if (!at_faces_.is_empty())
    fill(face_rows_.span(numbers_.x()), face_rows_.span(numbers_.length()), 0);
}

double Kinetics::value_at(const Lattice& lattice, Index f, Index site) const {
  const double value = lattice.field(f)[Grid{sites_}.mirrored(site)];
  const std::size_t wall = site < 0 ? 0 : 1;
  const bool is_odd = (site < 0 || site >= sites_) && walls_[f].formulas.at(wall);
  return is_odd ? 2 * walls_[f].in_force.at(wall) - value : value;
}

void Kinetics::gather_inputs(const Lattice& lattice, Of what) {
  for (Index f = 0; f < numbers_.fields; ++f) {
    site_inputs_[f] = lattice.field(f).data();
    walls_[f].in_force = what == Of::state ? walls_[f].values : std::array{0.0, 0.0};
  }
  for (const Index f : slopes_read_) {
    central_difference(lattice.field(f), dx_, site_rows_.span(f));
    for (const Index i : {Index{0}, sites_ - 1})
      site_rows_[f][i] = 0.5 / dx_ * (value_at(lattice, f, i + 1) - value_at(lattice, f, i - 1));
  }
  for (Index k = numbers_.written(); reads_populations_ && k < std::ssize(site_inputs_); ++k)
    site_inputs_[k] = lattice.population(k - numbers_.written()).data();
  if (!at_faces_.is_empty()) gather_face_inputs(lattice);
}

void Kinetics::gather_face_inputs(const Lattice& lattice) {
  for (const Index input : face_inputs_read_) {
    const auto [f, weights] = face_input(numbers_, input, dx_);
    double* const row = face_rows_[input];
    kernels::correlate(weights, lattice.field(f).data(), row + 2, sites_ - 3);
    for (const Index face : {Index{0}, Index{1}, sites_ - 1, sites_}) {
      row[face] = 0;
      for (Index k = 0; k < std::ssize(weights); ++k)
        row[face] += weights.at(k) * value_at(lattice, f, face - 2 + k);
    }
    if (input >= numbers_.fields) continue;
    // At a wall, that is halfway to the first site. A diffusion that vanishes there would else let
    // nothing out.
    row[0] = (row[0] + lattice.field(f).front()) / 2;
    row[sites_] = (row[sites_] + lattice.field(f).back()) / 2;
  }
}

Terms Kinetics::with_face_fluxes() {
  for (Index f = 0; f < numbers_.fields; ++f) {
    double* const flux = at_faces_.values()[f];
    if (flux == nullptr) continue;
    if (!walls_[f].formulas.front()) flux[0] = 0;
    if (!walls_[f].formulas.back()) flux[sites_] = 0;
    double* const sum = at_sites_.values()[receiving_term_[f]];
    for (Index i = 0; i < sites_; ++i) sum[i] += (flux[i] - flux[i + 1]) * (1 / dx_);
  }
  return terms_;
}

Terms Kinetics::terms(const Lattice& lattice) {
  gather_inputs(lattice, Of::state);
  at_sites_.evaluate(site_inputs_);
  if (at_faces_.is_empty()) return terms_;
  at_faces_.evaluate(face_inputs_);
  return with_face_fluxes();
}

Terms Kinetics::terms(const Lattice& lattice, const Rows& coefficients, Index first) {
  gather_inputs(lattice, Of::state);
  at_sites_.evaluate(site_inputs_, coefficients, first);
  if (at_faces_.is_empty()) return terms_;
  at_faces_.evaluate(face_inputs_, coefficients, first + at_sites_.coefficient_rows());
  return with_face_fluxes();
}

Terms Kinetics::linear_terms(const Lattice& change, const Rows& coefficients, Index first) {
  gather_inputs(change, Of::change);
  const Index upcoming = 2 * coefficient_rows();  // the state after next
  at_sites_.apply_linear(site_inputs_, coefficients, first, upcoming);
  if (at_faces_.is_empty()) return terms_;
  at_faces_.apply_linear(face_inputs_, coefficients, first + at_sites_.coefficient_rows(),
                         upcoming);
  return with_face_fluxes();
}

}  // namespace shiftback
