#include <shiftback/coarse/stepper.hpp>

namespace shiftback {
namespace {

std::vector<Index> all_fields(const Layout& layout) {
  std::vector<Index> numbers(layout.fields.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

class RepeatedCoarseSteps : public MicroscopicSimulation {
 public:
  RepeatedCoarseSteps(CoarseStepper& stepper, Parameters parameters, ConstSpan state)
      : stepper_(stepper),
        parameters_(std::move(parameters)),
        state_(state.begin(), state.end()),
        next_(state.size()) {}

  double time_step() const override { return stepper_.duration(); }
  ConstSpan fields() const override { return state_; }

  Span variable(Index k) override { return stepper_.layout().writable_field(state_, k); }
  std::vector<Index> variables() const override { return all_fields(stepper_.layout()); }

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
  if (!description_.unknown_ahead.empty() && !whole_state(description_.parameters, Side::left))
    throw InputError("without a state ahead, every field needs its value behind");
}

CoarseStepper::CoarseStepper(const CoarseStepper& original, Index sites)
    : CoarseStepper(original, {sites, original.layout_.grid.dx}, original.duration()) {}

CoarseStepper::CoarseStepper(const CoarseStepper& original, Grid grid, double duration)
    : description_(original.description_),
      layout_{grid, original.layout_.fields},
      record_(original.record_) {
  description_.duration = duration;
}

std::shared_ptr<CoarseStepper> CoarseStepper::on_mesh(const Mesh& other) {
  return other.grid.dx == layout_.grid.dx && other.dt == mesh().dt ? on_sites(other.grid.sites)
                                                                   : nullptr;
}

Vector CoarseStepper::ahead(const Parameters& parameters) const {
  Vector values =
      description_.ahead ? description_.ahead(parameters) : Vector(layout_.field_count());
  if (std::ssize(values) != layout_.field_count())
    throw InputError("the state ahead needs one value per field");
  return values;
}

PartialState CoarseStepper::given_state(const Parameters& parameters, Side side) const {
  PartialState values(layout_.fields.size());
  if (side == Side::right) {
    std::ranges::copy(ahead(parameters), values.begin());
    for (const Index f : description_.unknown_ahead) values.at(f).reset();
  }
  if (side == Side::left && description_.behind) values = description_.behind(parameters);
  if (values.size() != layout_.fields.size())
    throw InputError("the state behind needs one entry per field");
  return values;
}

std::optional<Vector> CoarseStepper::whole_state(const Parameters& parameters, Side side) const {
  Vector values;
  for (const auto& value : given_state(parameters, side)) {
    if (!value) return std::nullopt;
    values.push_back(*value);
  }
  return values;
}

Vector CoarseStepper::sizes_in(ConstSpan state, double least) const {
  const std::size_t length = state.size() / layout_.fields.size();
  Vector sizes = record_->sizes;
  sizes.resize(layout_.fields.size());
  for (std::size_t f = 0; f < sizes.size(); ++f)
    sizes[f] = std::max(sizes[f], max_norm(state.subspan(f * length, length)));
  const double largest = std::max(max_norm(sizes), least);
  std::ranges::replace(sizes, 0.0, largest > 0 ? largest : 1);
  return sizes;
}

void CoarseStepper::calibrate(const Parameters& parameters, ConstSpan state, double whole_size) {
  if (record_->is_calibrated || is_linearization_exact() || max_norm(state) == 0) return;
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
  const Vector sizes = sizes_in(state, whole_size);
  for (Index f = 0; f < layout_.field_count(); ++f) {
    const double size = std::max(sizes[f], max_norm(layout_.field(after, f)));
    Vector errors;
    for (Index i = layout_.position(f, 0); i < layout_.position(f + 1, 0); ++i) {
      if (std::abs(state[i]) >= 0.1 * size) errors.push_back(std::abs(fourth[i]) / size);
    }
    if (errors.empty()) continue;
    // Twice a high quantile stands for the largest, and ignores the few sites at a kink.
    const auto quantile = errors.begin() + static_cast<Index>(0.95 * errors.size());
    std::ranges::nth_element(errors, quantile);
    record_->noise = std::max(noise(), 2 * *quantile);
  }
  record_->is_calibrated = true;
}

double CoarseStepper::linearization_error() const {
  return is_linearization_exact() ? noise() : noise() / std::cbrt(noise());
}

LinearMap CoarseStepper::linearize_by_differences(const Parameters& parameters, ConstSpan before,
                                                  Span after, Differences kind) {
  advance(parameters, before, after);
  if (noise() > noise_beyond_rounding) kind = Differences::central;
  const double reach = kind == Differences::forward ? std::sqrt(noise()) : std::cbrt(noise());
  return [this, parameters, kind, reach, sizes = sizes_in(before),
          base = Vector(before.begin(), before.end()), image = Vector(after.begin(), after.end()),
          moved = Vector()](ConstSpan direction, Span product) mutable {
    double length = 0;
    for (Index f = 0; f < layout_.field_count(); ++f)
      length = std::max(length, max_norm(layout_.field(direction, f)) / sizes[f]);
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
  Vector after(layout_.size());
  // Rounding is relative, so a disturbance of the zero state is known better than one of another.
  const Vector sizes = sizes_in(values);
  double size = 0;
  for (Index f = 0; f < layout_.field_count(); ++f)
    size = std::max(size, std::abs(values[f]) / sizes[f]);
  const double error = is_linearization_exact() ? 0 : noise() * (1 + size / std::cbrt(noise()));
  return response_of(linearize(parameters, layout_.uniform(values), after), all_fields(layout_),
                     layout_.grid, duration(), error);
}

Vector CoarseStepper::uniform_rate(const Parameters& parameters, ConstSpan values) {
  Vector after(layout_.size());
  advance(parameters, layout_.uniform(values), after);
  Vector rate = difference(layout_.values_at(after, layout_.grid.sites / 2), values);
  scale(rate, 1 / duration());
  return rate;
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
