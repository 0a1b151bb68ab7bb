#include <shiftback/equations/wave_equations.hpp>

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/map/period_map.hpp>
#include <shiftback/problem/approximate_pde.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/borders.hpp>

namespace shiftback {

namespace {

/// A field may shrink along a branch to this share of its first scale, and keep its accuracy.
constexpr double least_share_of_scale = 1e-3;

/// The factors of a preconditioner serve while the point moves by less than this share.
constexpr double largest_change_of_factored = 1e-3;

/// Of a parameter's size, by which it is moved to see whether a total stays conserved.
constexpr double nearby_share = 1e-2;

}  // namespace

class WaveEquations::At : public Evaluation {
 public:
  At(WaveEquations& equations, ConstSpan point)
      : equations_(equations),
        point_(point.begin(), point.end()),
        variables_(equations.variables_at(point_)),
        stretched_(equations.stretched_for(variables_)),
        map_(wave_map(problem(), variables_.parameters, equations.frame_at(variables_),
                      variables_.state)),
        residual_(equations.rate_of(variables_, *map_)),
        slope_factor_(closure().slope_factor(variables_)),
        units_(equations.tolerance_.units),
        weights_(reciprocals(units_)) {
    std::ranges::copy(equations.conditions(variables_), std::back_inserter(residual_));
  }

  Space space() const override { return layout().space(); }
  ConstSpan residual() const override { return residual_; }

  void to_relative(Span rows) const override { scale_fields(layout(), rows, weights_); }
  void from_relative(Span rows) const override { scale_fields(layout(), rows, units_); }

  double largest_change(ConstSpan unknowns) const override {
    return relative_size(layout(), unknowns, equations_.scales_);
  }

  void apply_jacobian(ConstSpan in, Span out) const override {
    const auto on_state = [this](ConstSpan change, Span rate) {
      map_->apply(change, rate);
      kernels::scaled_difference(1 / duration(), change.data(), rate.data(), rate.data(),
                                 std::ssize(rate));
      if (slope_factor_ != 0) add_scaled(rate, slope_factor_, layout().slope_of(change));
    };
    apply_bordered(space(), on_state, borders(), in, out);
  }

  Vector parameter_derivative(Index which) const override {
    const Index entry = equations_.size() + which;
    if (equations_.varied_[which].name == speed_name) {
      Vector derivative(equations_.size());
      map_->speed_derivative(Span(derivative).first(layout().size()));
      scale(derivative, -1 / duration());
      return derivative;
    }
    std::optional<Moved>& moved = by_parameter_[which];
    if (!moved) {
      const Varied& varied = equations_.varied_[which];
      const CoarseStepper& stepper = *equations_.problem_.stepper;
      double step = varied.difference_step(stepper, point_[entry]);
      moved = moved_by(entry, step);
      // A parameter that is tiny beside its range may be lost in the rounding of a larger term.
      constexpr double growth = 100;
      const double longest =
          Varied{varied.name, varied.range}.difference_step(stepper, point_[entry]);
      while (growth * step <= longest && is_lost_in_noise(*moved))
        moved = moved_by(entry, step *= growth);
    }
    return difference_to(*moved);
  }

  LinearMap preconditioner(const std::vector<Border>& outer) const override {
    if (single_step() == nullptr)
      return inverse_over_period(space(), duration(), nested(borders(), outer));
    const SolverSettings& settings = equations_.problem_.solver;
    if (settings.preconditioner == Preconditioner::none ||
        equations_.problem_.probe_cache().offers_nothing(equations_.problem_))
      return {};
    return inverse_by(settings.factorization, outer);
  }

  Inverse signed_inverse(const std::vector<Border>& outer) const override {
    return single_step() != nullptr ? inverse_by(Factorization::band, outer) : Inverse();
  }

  void shed_jacobian() const override {
    map_->shed_derivative();

    borders_.clear();
    borders_reference_ = -1;
  }

  void note_solve(int iterations, double reduction) const override {
    if (single_step() != nullptr)
      equations_.problem_.probe_cache().note_solve(iterations, reduction);
  }

 private:
  const WaveProblem& problem() const { return stretched_ ? *stretched_ : equations_.problem_; }
  const Layout& layout() const { return equations_.problem_.layout(); }
  double duration() const { return map_->duration(); }
  const ShiftBackMap* single_step() const { return dynamic_cast<const ShiftBackMap*>(map_.get()); }
  WaveClosure& closure() const { return *equations_.closure_; }

  const std::vector<Border>& borders() const {
    if (borders_reference_ == equations_.references_) return borders_;
    borders_ = closure().borders(variables_, *map_);
    if (equations_.neutral_.count() > 0)
      borders_ = nested(borders_,
                        equations_.neutral_.borders(variables_, layout().size() + borders_.size()));
    borders_reference_ = equations_.references_;
    return borders_;
  }

  /// The rows of the state where one parameter has another value.
  struct Moved {
    Index entry;
    double value;
    Vector rate;
  };

  bool is_lost_in_noise(const Moved& moved) const {
    constexpr double least_multiple = 1e3;
    return largest_relative(difference(moved.rate, ConstSpan(residual_).first(layout().size()))) <
           least_multiple * equations_.tolerance_.least;
  }

  Moved moved_by(Index entry, double step) const {
    try {
      return moved_exactly_by(entry, step);
    } catch (const ComputationError&) {
      return moved_exactly_by(entry, -step);  // a limit of the model lies just above
    }
  }

  Moved moved_exactly_by(Index entry, double step) const {
    Vector moved = point_;
    moved[entry] += step;
    const WaveVariables there = equations_.variables_at(moved);
    const auto stretched = equations_.stretched_for(there);
    const WaveProblem& other = stretched ? *stretched : equations_.problem_;
    if (const auto* const orbit = dynamic_cast<const PeriodMap*>(map_.get())) {
      Vector rate(residual_.begin(), residual_.begin() + layout().size());
      add_scaled(rate, -1 / duration(),
                 orbit->response_to({other, there.parameters, equations_.frame_at(there)}));
      return {entry, moved[entry], std::move(rate)};
    }
    const ShiftBackMap map(other, there.parameters, equations_.frame_at(there), there.state,
                           WaveMap::Derivative::none);
    return {entry, moved[entry], equations_.rate_of(there, map)};
  }

  Vector difference_to(const Moved& moved) const {
    Vector point = point_;
    point[moved.entry] = moved.value;
    Vector derivative = difference(moved.rate, ConstSpan(residual_).first(layout().size()));
    // The conditions are taken anew, since their reference may have changed.
    std::ranges::copy(difference(equations_.conditions(equations_.variables_at(point)),
                                 equations_.conditions(variables_)),
                      std::back_inserter(derivative));
    scale(derivative, 1 / (moved.value - point_[moved.entry]));
    return derivative;
  }

  bool is_near(const Factors& other) const {
    constexpr double share = largest_change_of_factored;
    if (!other.preconditioner) return false;
    const WaveVariables there = equations_.variables_at(other.point);
    const auto is_close = [](double a, double b) { return std::abs(a - b) <= share * std::abs(a); };
    // The far tail decides alpha, so no change of that is small.
    return slope_factor_ == 0 && is_close(single_step()->frame().speed, other.speed) &&
           is_close(variables_.length.value_or(0), there.length.value_or(0)) &&
           std::ranges::equal(variables_.parameters.values, there.parameters.values, is_close) &&
           relative_size(layout(), difference(variables_.state, there.state), equations_.scales_) <=
               share;
  }

  Inverse inverse_by(Factorization factorization, const std::vector<Border>& outer) const {
    Factors& factors = equations_.factors_[factorization];
    if (!is_near(factors)) {
      factors.preconditioner.reset();  // to lower the peak of memory
      factors = {
          wave_preconditioner(problem(), *single_step(), slope_factor_,
                              closure().pin(variables_.state), equations_.scales_, factorization),
          point_, single_step()->frame().speed};
    }
    Inverse inverse = factors.preconditioner->inverse(nested(borders(), outer));
    const int sign = inverse.sign;
    return {[band = factors.preconditioner, inverse = std::move(inverse)](ConstSpan in, Span out) {
              inverse(in, out);
            },
            sign};
  }

  WaveEquations& equations_;
  Vector point_;
  WaveVariables variables_;
  std::optional<WaveProblem> stretched_;
  std::unique_ptr<WaveMap> map_;
  Vector residual_;
  double slope_factor_;
  Vector units_;  ///< of the rows of each field
  Vector weights_;
  mutable std::map<Index, std::optional<Moved>> by_parameter_;  ///< each costs a run of the model
  mutable std::vector<Border> borders_;
  mutable int borders_reference_ = -1;
};

WaveEquations::WaveEquations(std::unique_ptr<WaveClosure> closure, const Wave& reference,
                             std::vector<Varied> varied)
    : closure_(std::move(closure)),
      problem_(closure_->problem()),
      parameters_(reference.parameters),
      varied_(std::move(varied)),
      extra_count_(std::ssize(closure_->extras_of(reference))),
      neutral_(problem_, reference),
      knows_neutral_modes_(reference.neutral_modes.has_value()) {
  set_reference(point_of(reference));
  for (const Varied& parameter : varied_) {
    if (!parameter.is_parameter()) continue;
    const double value = parameters_[parameter.name];
    neutral_.prepare_for(
        parameters_.with(parameter.name, value + nearby_share * parameter.size_at(value)));
  }
}

void WaveEquations::set_reference(ConstSpan point) {
  const WaveVariables at = variables_at(point);
  closure_->set_reference(at);
  ++references_;
  scales_ = field_scales(problem_, at.state, least_share_of_scale);
  tolerance_ = tolerance_near(problem_, at.state, scales_, closure_->period(at));
  neutral_.set_reference(at, scales_);
}

std::shared_ptr<const Evaluation> WaveEquations::evaluate(ConstSpan point) {
  return std::make_shared<const At>(*this, point);
}

WaveVariables WaveEquations::variables_at(ConstSpan point) const {
  const Index states = problem_.layout().size();
  WaveVariables at{parameters_, problem_.wave.speed.value, point.first(states),
                   point.subspan(states, extra_count_),
                   point.subspan(states + extra_count_, neutral_.count())};
  for (Index k = 0; k < std::ssize(varied_); ++k) {
    const std::string& name = varied_[k].name;
    (name == speed_name    ? at.given_speed
     : name == length_name ? at.length.emplace()
                           : at.parameters.values[at.parameters.index_of(name)]) =
        point[size() + k];
  }
  return at;
}

std::optional<WaveProblem> WaveEquations::stretched_for(const WaveVariables& at) const {
  if (!at.length) return std::nullopt;
  if (!(*at.length > 0)) throw ComputationError("the length would not be positive");
  return problem_.on(problem_.mesh().stretched_to(*at.length));
}

Vector WaveEquations::rate_of(const WaveVariables& at, const WaveMap& map) const {
  Vector rate;
  rate.reserve(size());  // with room for the conditions
  rate.resize(at.state.size());
  map.image(rate);
  image_to_rate(at, map.duration(), rate);
  return rate;
}

Vector WaveEquations::residual(ConstSpan point, Vector image) {
  const WaveVariables at = variables_at(point);
  image_to_rate(at, problem_.stepper->duration(), image);
  std::ranges::copy(conditions(at), std::back_inserter(image));
  return image;
}

void WaveEquations::image_to_rate(const WaveVariables& at, double duration, Span rate) const {
  add_scaled(rate, kept_share_, damped_state_);
  kernels::scaled_difference(1 / duration, at.state.data(), rate.data(), rate.data(),
                             std::ssize(rate));
  closure_->add_term(at, rate);
  neutral_.add_forces(at, 1, rate);
}

Frame WaveEquations::frame_at(const WaveVariables& at) const {
  Frame frame = closure_->frame(at);
  frame.share = 1 - kept_share_;
  frame.period = closure_->period(at);
  return frame;
}

Vector WaveEquations::conditions(const WaveVariables& at) {
  Vector values = closure_->conditions(at);
  std::ranges::copy(neutral_.conditions(at), std::back_inserter(values));
  return values;
}

Vector WaveEquations::extra_weights(ConstSpan point) {
  Vector weights = closure_->weights(variables_at(point));
  weights.resize(weights.size() + neutral_.count());
  return weights;
}

Vector WaveEquations::point_of(const Wave& wave) {
  Vector point;
  point.reserve(size() + varied_.size() + 2);
  point.assign(wave.state.begin(), wave.state.end());
  std::ranges::copy(closure_->extras_of(wave), std::back_inserter(point));
  const bool has_forces = wave.neutral_modes && std::ssize(*wave.neutral_modes) == neutral_.count();
  for (Index k = 0; k < neutral_.count(); ++k)
    point.push_back(has_forces ? (*wave.neutral_modes)[k].force : 0);
  for (const Varied& varied : varied_) point.push_back(wave.value_of(varied.name));
  if (varied_.empty()) point.push_back(0);
  return point;
}

/// A run from a stored point would take such a trace for the field's scale.
void WaveEquations::lay_traces_to_rest(Span state) const {
  constexpr double trace = 1e-6 * least_share_of_scale;
  const Layout& layout = problem_.layout();
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (layout.ranks().max(max_norm(layout.field(state, f))) < trace * problem_.scales().fields[f])
      std::ranges::fill(layout.writable_field(state, f), 0.0);
  }
}

Wave WaveEquations::wave_at(ConstSpan point, ConstSpan residual) {
  const WaveVariables at = variables_at(point);
  Wave wave{.state = {at.state.begin(), at.state.end()},
            .parameters = at.parameters,
            .speed = closure_->frame(at).speed};
  if (!residual.empty()) {
    // That of the model alone.
    Vector rate(residual.begin(), residual.begin() + std::ssize(at.state));
    neutral_.add_forces(at, -1, rate);
    wave.residual = problem_.layout().space().max_norm(rate);
    lay_traces_to_rest(wave.state);
  }
  if (problem_.adaptation.is_on()) wave.mesh = problem_.mesh();
  if (at.length) wave.mesh = problem_.mesh().stretched_to(*at.length);
  if (!problem_.wave.has_far_field())
    wave.length = at.length.value_or(problem_.layout().grid.length());
  if (knows_neutral_modes_) wave.neutral_modes = neutral_.modes(at);
  closure_->describe(at, wave);
  return wave;
}

}  // namespace shiftback
