#include <shiftback/coarse/stepper.hpp>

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

CoarseStepper::CoarseStepper(Description description)
    : description_(std::move(description)), layout_{description_.grid, description_.fields} {
  if (layout_.grid.sites < 16 || !(layout_.grid.dx > 0) || !(duration() > 0) ||
      layout_.fields.empty()) {
    throw InputError("a stepper needs at least 16 sites, a field, and a positive dx and duration");
  }
}

Vector CoarseStepper::ahead(const Parameters& parameters) const {
  Vector values =
      description_.ahead ? description_.ahead(parameters) : Vector(layout_.field_count());
  if (std::ssize(values) != layout_.field_count())
    throw InputError("the state ahead needs one value per field");
  return values;
}

void CoarseStepper::calibrate(const Parameters& parameters, ConstSpan state, double whole_size) {
  const double size = std::max(max_norm(state), whole_size);
  if (typical_size_ || size == 0) return;
  if (is_linearization_exact()) {
    typical_size_ = size;
    return;
  }
  // Along a short line, the fourth difference of a smooth function is nothing but its noise. The
  // line keeps the sign of each value, and so stays clear of most kinks.
  Vector fourth(state.size());
  Vector after(state.size());
  int k = 0;
  for (const double weight : {1, -4, 6, -4, 1}) {
    Vector moved(state.begin(), state.end());
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] *= 1 - 5e-5 * k * (1.5 + std::sin(i));
    advance(parameters, moved, after);
    layout_.require_finite(after);
    add_scaled(fourth, weight / std::sqrt(70.0), after);
    ++k;
  }
  Vector errors;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (std::abs(state[i]) >= 0.1 * size) errors.push_back(std::abs(fourth[i]) / size);
  }
  // Twice a high quantile stands for the largest, and ignores the few sites at a kink.
  const auto quantile = errors.begin() + static_cast<Index>(0.95 * errors.size());
  std::ranges::nth_element(errors, quantile);
  noise_ = std::max(noise_, 2 * *quantile);
  typical_size_ = size;
}

double CoarseStepper::difference_step(ConstSpan state, Differences kind) const {
  const double size =
      std::max(max_norm(state), typical_size_.value_or(max_norm(state) > 0 ? 0 : 1));
  return size * (kind == Differences::forward ? std::sqrt(noise_) : std::cbrt(noise_));
}

double CoarseStepper::linearization_error() const {
  return is_linearization_exact() ? noise_ : noise_ / std::cbrt(noise_);
}

LinearMap CoarseStepper::linearize_by_differences(const Parameters& parameters, ConstSpan before,
                                                  Span after, Differences kind) {
  advance(parameters, before, after);
  if (noise_ > 1e-12) kind = Differences::central;
  return [this, parameters, kind, reach = difference_step(before, kind),
          base = Vector(before.begin(), before.end()), image = Vector(after.begin(), after.end()),
          moved = Vector()](ConstSpan direction, Span product) mutable {
    const double length = max_norm(direction);
    if (length == 0) {
      std::ranges::fill(product, 0.0);
      return;
    }
    const auto advance_from = [&](double distance, Span result) {
      moved = base;
      add_scaled(moved, distance / length, direction);
      advance(parameters, moved, result);
    };
    advance_from(reach, product);
    if (kind == Differences::central) advance_from(-reach, image);
    add_scaled(product, -1, image);
    scale(product, length / (kind == Differences::central ? 2 * reach : reach));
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
  // Rounding is relative, so a disturbance of the zero state is known better than one of another.
  const double step = difference_step(values, Differences::central);
  const double error = is_linearization_exact() ? 0 : noise_ * (max_norm(values) + step) / step;
  return impulse_response(linearize(parameters, layout_.uniform(values), after),
                          std::move(field_of), layout_.grid, duration(), error);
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
