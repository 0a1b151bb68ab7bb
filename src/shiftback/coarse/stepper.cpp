#include <shiftback/coarse/stepper.hpp>

#include <shiftback/coarse/clipping.hpp>
#include <shiftback/coarse/differences.hpp>
#include <shiftback/coarse/noise.hpp>

#include <utility>

namespace shiftback {
namespace {

std::vector<Index> all_fields(const Layout& layout) {
  std::vector<Index> numbers(layout.fields.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// A difference quotient of second order has that of several steps.
constexpr double rounding_of_quotients = 2;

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
  description_.grid = grid;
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

std::optional<std::pair<Vector, Vector>> CoarseStepper::advance_continued(
    const Parameters& parameters, ConstSpan before, Span after) {
  auto inside = within_clips(*this, record_->clips, before);
  advance(parameters, inside ? *inside : before, after);
  if (drop_passed_clips(*this, record_->clips, after))
    return advance_continued(parameters, before, after);
  if (!inside) return std::nullopt;
  // The step of the mirror image, mirrored again.
  Vector mirrored = *inside;
  add_scaled(mirrored, 1, difference(*inside, before));
  Vector image(after.begin(), after.end());
  add_scaled(after, 1, difference(image, advance_all(parameters, {mirrored}).front()));
  return std::pair{std::move(*inside), std::move(image)};
}

std::vector<Vector> CoarseStepper::advance_all(const Parameters& parameters,
                                               const std::vector<Vector>& states) {
  std::vector<Vector> images(states.size(), Vector(layout_.size()));
  for (std::size_t k = 0; k < states.size(); ++k) advance(parameters, states[k], images[k]);
  return images;
}

void CoarseStepper::calibrate(const Parameters& parameters, ConstSpan state, double whole_size) {
  if (is_linearization_exact()) return;
  record_->ranges.clear();
  for (Index f = 0; f < layout_.field_count(); ++f)
    record_->ranges.push_back(std::ranges::minmax(layout_.field(state, f)));
  if (record_->is_calibrated) return;
  const Noise found = measure_noise(*this, parameters, state, sizes_in(state, whole_size));
  record_->noise = std::max(noise(), found.size);
  record_->is_random = found.is_random;
  if (!found.is_random && max_norm(state) > 0)
    record_->clips = find_clips(*this, parameters, state, sizes_in(state, whole_size));
  record_->is_calibrated = found.is_random || max_norm(state) > 0;
}

void CoarseStepper::require_smooth_steps(const Parameters& parameters, ConstSpan state) {
  if (!is_linearization_exact() && !std::exchange(record_->is_smooth, true))
    measure_jumps(*this, parameters, state, sizes_in(state));
}

double CoarseStepper::linearization_error() const {
  return is_linearization_exact() ? noise() : noise() / std::cbrt(noise());
}

LinearMap CoarseStepper::linearize_by_differences(const Parameters& parameters, ConstSpan before,
                                                  Span after, Differences kind) {
  const auto inside = advance_continued(parameters, before, after);
  if (noise() > noise_beyond_rounding) kind = Differences::central;
  return [quotients =
              inside ? DifferenceQuotients(*this, parameters, inside->first, inside->second, kind)
                     : DifferenceQuotients(*this, parameters, before, after, kind)](
             ConstSpan direction, Span product) mutable {
    std::ranges::copy(quotients.products({Vector(direction.begin(), direction.end())}).front(),
                      product.begin());
  };
}

std::shared_ptr<CoarseStepper> CoarseStepper::approximation(const Parameters& parameters,
                                                            ConstSpan state) const {
  if (!has_approximation()) return nullptr;
  Description here = description_;
  here.parameters = parameters;
  here.approximation = {};
  return description_.approximation(here, state);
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
                     layout_.grid, duration(), rounding_of_quotients * error);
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
