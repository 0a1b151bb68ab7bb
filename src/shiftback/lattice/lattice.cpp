#include <shiftback/lattice/lattice.hpp>

#include <shiftback/coarse/stepper.hpp>
#include <shiftback/lattice/relaxation.hpp>

#include <cstring>

namespace shiftback {

Lattice::Lattice(const Model& model, Index sites)
    : sites_(sites),
      field_count_(std::ssize(model.fields)),
      dx_(model.grid.dx),
      dt_(model.dt),
      fields_(field_count_, sites),
      rows_(model.first_population(field_count_), sites + 2 * slack),
      scratch_(1, sites) {
  for (Index f = 0; f < field_count_; ++f) {
    const FieldEquation& equation = model.fields[f];
    if (!equation.has_populations()) {
      local_fields_.push_back(f);
      continue;
    }
    const Index top = equation.top_speed();
    carriers_.push_back({f, std::ssize(populations_) + top, top, equation.sound_squared(),
                         equation.left.has_value(), equation.right.has_value()});
    for (Index velocity = -top; velocity <= top; ++velocity) {
      populations_.push_back(
          {f, velocity, equation.weights[velocity + top], rows_[std::ssize(populations_)] + slack});
    }
  }
}

void Lattice::bind(const Model& model, const Parameters& parameters) {
  rates_ = relaxation_rates(model, parameters);
  if (!model.is_tuned) return;
  for (Carrier& carrier : carriers_) {
    const double moving =
        model.fields[carrier.field].diffusion.value().evaluate(parameters.values) * dt_ /
        (dx_ * dx_);
    carrier.sound_squared = 2 * moving;
    populations_[carrier.rest - 1].weight = populations_[carrier.rest + 1].weight = moving;
    populations_[carrier.rest].weight = 1 - 2 * moving;
  }
}

void Lattice::load_fields(const Layout& layout, ConstSpan state, Index first) {
  for (Index f = 0; f < field_count_; ++f)
    std::copy_n(&layout.field(state, f)[first], sites_, fields_[f]);
}

void Lattice::store_fields(const Layout& layout, Span state, Index first, Index begin,
                           Index end) const {
  for (Index f = 0; f < field_count_; ++f) {
    std::copy_n(fields_[f] + begin - first, end - begin, &layout.writable_field(state, f)[begin]);
  }
}

void Lattice::set_equilibrium() {
  for (const Population& p : populations_)
    kernels::scale(p.weight, fields_[p.field], p.first, sites_);
}

void Lattice::add_slaved_momentum(Terms terms) {
  for (const Carrier& carrier : carriers_) {
    // momentum = j dt / dx - sound^2 dx / omega d(rho)/dx
    const Span momentum = scratch_.span(0);
    central_difference(field(carrier.field), dx_, momentum);
    scale(momentum, -carrier.sound_squared * dx_ / rates_[carrier.field]);
    if (const double* flux = terms[field_count_ + carrier.field])
      add_scaled(momentum, dt_ / dx_, {flux, momentum.size()});
    for (Index k = carrier.rest - carrier.top_speed; k <= carrier.rest + carrier.top_speed; ++k) {
      add_scaled(population(k),
                 populations_[k].weight * populations_[k].velocity / carrier.sound_squared,
                 momentum);
    }
  }
}

/// f_i(x + c_i dx) = (1 - omega) f_i + w_i (omega rho + dt r + c_i omega j dt / (sound^2 dx))
kernels::Collision Lattice::collision_of(const Carrier& carrier, Index velocity,
                                         Terms terms) const {
  const double omega = rates_[carrier.field];
  const double weight = populations_[carrier.rest + velocity].weight;
  return {1 - omega,
          weight * omega,
          weight * dt_,
          weight * velocity * omega * dt_ / (carrier.sound_squared * dx_),
          fields_[carrier.field],
          terms[carrier.field],
          terms[field_count_ + carrier.field]};
}

void Lattice::bounce_back(const Carrier& carrier, Index speed, Terms terms) {
  double* const left = populations_[carrier.rest - speed].first;
  double* const right = populations_[carrier.rest + speed].first;
  const double* const at_walls = terms.last(field_count_)[carrier.field];
  const double both = 2 * populations_[carrier.rest + speed].weight;
  for (Index beyond = 0; beyond < speed; ++beyond) {
    const double out_left = left[-1 - beyond];
    const double out_right = right[sites_ + beyond];
    right[beyond] = carrier.is_held_left ? both * at_walls[0] - out_left : out_left;
    left[sites_ - 1 - beyond] = carrier.is_held_right ? both * at_walls[1] - out_right : out_right;
  }
}

void Lattice::collide_and_stream(const Carrier& carrier, Index speed, Terms terms) {
  kernels::collide_and_stream(collision_of(carrier, speed, terms),
                              populations_[carrier.rest - speed].first,
                              populations_[carrier.rest + speed].first, sites_);
  for (const Index side : {-1, 1}) {
    const Index k = carrier.rest + side * speed;
    const Span arrived(populations_[k].first + side * speed, sites_);
    if (speed > 1) std::memmove(arrived.data(), populations_[k].first + side, arrived.size_bytes());
    if (const double* source = source_of(k, terms))
      add_scaled(arrived, dt_, {source, arrived.size()});
  }
  bounce_back(carrier, speed, terms);
}

void Lattice::step_moving_populations(Terms terms) {
  for (const Carrier& carrier : carriers_) {
    for (Index speed = 1; speed <= carrier.top_speed; ++speed)
      collide_and_stream(carrier, speed, terms);
  }
}

/// The usual lattice, which has no sources, takes one pass.
void Lattice::step_three_populations(const Carrier& carrier, Terms terms) {
  double* const left = populations_[carrier.rest - 1].first;
  double* const rest = populations_[carrier.rest].first;
  double* const right = populations_[carrier.rest + 1].first;
  double* const density = fields_[carrier.field];
  kernels::collide_stream_and_sum(collision_of(carrier, 1, terms), collision_of(carrier, 0, terms),
                                  left, rest, right, density, sites_);
  bounce_back(carrier, 1, terms);
  for (const Index i : {Index{0}, sites_ - 1}) density[i] = rest[i] + (left[i] + right[i]);
}

void Lattice::step_any_populations(const Carrier& carrier, Terms terms) {
  for (Index speed = 1; speed <= carrier.top_speed; ++speed)
    collide_and_stream(carrier, speed, terms);
  const Index rest = carrier.rest;
  const Span density = field(carrier.field);
  kernels::collide_rest_and_sum(collision_of(carrier, 0, terms), populations_[rest].first,
                                populations_[rest - 1].first, populations_[rest + 1].first,
                                density.data(), sites_);
  if (const double* source = source_of(rest, terms)) {
    for (const Span target : {population(rest), density})
      add_scaled(target, dt_, {source, density.size()});
  }
  for (Index speed = 2; speed <= carrier.top_speed; ++speed) {
    for (const Index k : {rest - speed, rest + speed})
      kernels::add(density.data(), populations_[k].first, density.data(), sites_);
  }
}

void Lattice::step(Terms terms) {
  for (const Carrier& carrier : carriers_) {
    const auto sources = terms.subspan(2 * field_count_ + carrier.rest - 1, 3);
    if (carrier.top_speed == 1 && std::ranges::count(sources, nullptr) == 3) {
      step_three_populations(carrier, terms);
    } else {
      step_any_populations(carrier, terms);
    }
  }
  for (const Index f : local_fields_) add_scaled(field(f), dt_, {terms[f], field(f).size()});
}

void Lattice::restore_fields() {
  for (const Carrier& carrier : carriers_) {
    double* const rest = populations_[carrier.rest].first;
    const double* remainder = fields_[carrier.field];
    for (Index k = carrier.rest - carrier.top_speed; k <= carrier.rest + carrier.top_speed; ++k) {
      if (k == carrier.rest) continue;
      kernels::subtract(remainder, populations_[k].first, rest, sites_);
      remainder = rest;
    }
  }
}

void Lattice::restrict_to_fields() {
  for (const Carrier& carrier : carriers_) std::ranges::fill(field(carrier.field), 0.0);
  for (const Population& p : populations_)
    kernels::add(fields_[p.field], p.first, fields_[p.field], sites_);
}

void Lattice::move_window(Index sites, ConstSpan ahead) {
  for (Index k = 0; k < std::ssize(populations_); ++k) {
    slide(population(k), sites, populations_[k].weight * ahead[populations_[k].field]);
  }
  for (const Index f : local_fields_) slide(field(f), sites, ahead[f]);
  restrict_to_fields();
}

std::vector<Index> Lattice::variables() const {
  std::vector<Index> field_of(populations_.size());
  std::ranges::transform(populations_, field_of.begin(), &Population::field);
  field_of.insert(field_of.end(), local_fields_.begin(), local_fields_.end());
  return field_of;
}

Vector Lattice::microscopic_state() const {
  Vector state;
  state.reserve(sites_ * (populations_.size() + local_fields_.size()));
  for (const Population& p : populations_) state.insert(state.end(), p.first, p.first + sites_);
  for (const Index f : local_fields_) state.insert(state.end(), fields_[f], fields_[f] + sites_);
  return state;
}

void Lattice::set_microscopic_state(ConstSpan state) {
  Index variable = 0;
  for (const Population& p : populations_)
    std::copy_n(&state[sites_ * variable++], sites_, p.first);
  for (const Index f : local_fields_) std::copy_n(&state[sites_ * variable++], sites_, fields_[f]);
  restrict_to_fields();
}

}  // namespace shiftback
