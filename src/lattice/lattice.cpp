#include <shiftback/lattice/lattice.hpp>

#include <shiftback/coarse/stepper.hpp>

namespace shiftback {
namespace {

struct Collision {
  double omega;
  double dt;
  double push;  ///< turns a flux into the excess of the right over the left population
};

/// f_i(x + c_i dx) = (1 - omega) f_i + (omega rho + dt r) / 3 + c_i omega j dt / (2 dx)
void collide(Collision collision, Index sites, const double* __restrict density,
             const double* __restrict reaction, const double* __restrict flux,
             const double* __restrict left, const double* __restrict right, double* __restrict rest,
             double* __restrict to_left, double* __restrict to_right) {
  const double keep = 1 - collision.omega;
  const double share = collision.omega / 3;
  const double gain = collision.dt / 3;
  for (Index i = 0; i < sites; ++i) {
    const double even = share * density[i] + gain * reaction[i];
    const double odd = collision.push * flux[i];
    to_left[i] = keep * left[i] + even - odd;
    rest[i] = keep * rest[i] + even;
    to_right[i] = keep * right[i] + even + odd;
  }
}

}  // namespace

Lattice::Lattice(const Model& model, Index sites)
    : layout_{{sites, model.grid.dx}, model.layout().fields},
      dt_(model.dt),
      fields_(layout_.size()) {
  const Vector padded(sites + 2);
  for (Index f = 0; f < layout_.field_count(); ++f) {
    if (layout_.fields[f].diffuses) {
      populations_.push_back({f, padded, padded, padded, padded, padded});
    } else {
      local_fields_.push_back(f);
    }
  }
}

void Lattice::set_equilibrium(ConstSpan fields) {
  std::ranges::copy(fields, fields_.begin());
  for (Populations& p : populations_) {
    for (Vector* population : {&p.left, &p.rest, &p.right}) {
      std::ranges::transform(field(p.field), population->begin() + 1,
                             [](double density) { return density / 3; });
    }
  }
}

void Lattice::add_slaved_momentum(ConstSpan terms) {
  const double dx = layout_.grid.dx;
  for (Populations& p : populations_) {
    // momentum = j dt / dx - 2 dx / (3 omega) d(rho)/dx
    const Span momentum = inside(p.next_left);
    central_difference(field(p.field), dx, momentum);
    scale(momentum, -2 * dx / (3 * rates_[p.field]));
    add_scaled(momentum, dt_ / dx, flux(terms, p.field));
    add_scaled(inside(p.left), -0.5, momentum);
    add_scaled(inside(p.right), 0.5, momentum);
  }
}

void Lattice::collide_and_stream(Populations& p, ConstSpan terms) {
  const Index sites = layout_.grid.sites;
  const double omega = rates_[p.field];
  collide({omega, dt_, omega * dt_ / (2 * layout_.grid.dx)}, sites, field(p.field).data(),
          layout_.field(terms, p.field).data(), flux(terms, p.field).data(), &p.left[1],
          &p.right[1], &p.rest[1], p.next_left.data(), &p.next_right[2]);
  p.left.swap(p.next_left);
  p.right.swap(p.next_right);
  p.right[1] = p.left[0];
  p.left[sites] = p.right[sites + 1];
}

void Lattice::restrict_to_field(const Populations& p) {
  const Span density = field(p.field);
  for (std::size_t i = 0; i < density.size(); ++i) {
    density[i] = p.left[i + 1] + p.rest[i + 1] + p.right[i + 1];
  }
}

void Lattice::step(ConstSpan terms) {
  for (Populations& p : populations_) {
    collide_and_stream(p, terms);
    restrict_to_field(p);
  }
  for (const Index f : local_fields_) add_scaled(field(f), dt_, layout_.field(terms, f));
}

void Lattice::constrained_step(ConstSpan terms) {
  for (Populations& p : populations_) {
    collide_and_stream(p, terms);
    const Span density = field(p.field);
    for (std::size_t i = 0; i < density.size(); ++i) {
      p.rest[i + 1] = density[i] - p.left[i + 1] - p.right[i + 1];
    }
  }
}

void Lattice::move_window(Index sites, ConstSpan ahead) {
  for (Populations& p : populations_) {
    for (Vector* population : {&p.left, &p.rest, &p.right}) {
      slide(inside(*population), sites, ahead[p.field] / 3);
    }
    restrict_to_field(p);
  }
  for (const Index f : local_fields_) slide(field(f), sites, ahead[f]);
}

std::vector<Index> Lattice::variables() const {
  std::vector<Index> field_of;
  for (const Populations& p : populations_) field_of.insert(field_of.end(), 3, p.field);
  field_of.insert(field_of.end(), local_fields_.begin(), local_fields_.end());
  return field_of;
}

Vector Lattice::microscopic_state() const {
  Vector state;
  for (const Populations& p : populations_) {
    for (const Vector* population : {&p.left, &p.rest, &p.right}) {
      state.insert(state.end(), population->begin() + 1, population->end() - 1);
    }
  }
  for (const Index f : local_fields_) {
    std::ranges::copy(layout_.field(fields_, f), std::back_inserter(state));
  }
  return state;
}

void Lattice::set_microscopic_state(ConstSpan state) {
  Index variable = 0;
  for (Populations& p : populations_) {
    for (Vector* population : {&p.left, &p.rest, &p.right}) {
      std::ranges::copy(layout_.field(state, variable++), population->begin() + 1);
    }
    restrict_to_field(p);
  }
  for (const Index f : local_fields_) {
    std::ranges::copy(layout_.field(state, variable++), field(f).begin());
  }
}

}  // namespace shiftback
