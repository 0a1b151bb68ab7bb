#include <shiftback/wave/wave_equations.hpp>

#include <shiftback/result/measures.hpp>
#include <shiftback/solver/band_preconditioner.hpp>
#include <shiftback/wave/shift.hpp>

namespace shiftback {
namespace {

/// The translation mode is large where the wave is steep. So is its adjoint, unless the leading
/// edge is open: then the adjoint grows towards the last site.
Pin pin_for(const Layout& layout, ConstSpan state, std::optional<Index> open_field) {
  const auto fields = measure(layout, state);
  const auto steepest = std::ranges::max_element(fields, {}, &Measures::slope) - fields.begin();
  const Index f = open_field.value_or(steepest);
  const Index front = layout.interleaved(f, fields[f].steepest_site);
  return {front, open_field ? layout.interleaved(f, layout.grid.sites - 1) : front};
}

}  // namespace

class WaveEquations::At : public Evaluation {
 public:
  At(WaveEquations& equations, ConstSpan point)
      : equations_(equations),
        point_(point.begin(), point.end()),
        map_(equations.problem_, equations.parameters_at(point), equations.frame_at(point),
             state()),
        residual_(equations.residual_of(point, map_)),
        extra_column_(extra_column()) {}

  ConstSpan residual() const override { return residual_; }

  void apply_jacobian(ConstSpan in, Span out) const override {
    const ConstSpan change = equations_.state_of(in);
    const Span rate = out.first(change.size());
    map_.apply(change, rate);
    add_scaled(rate, -1, change);
    scale(rate, -1 / duration());
    if (alpha() != 0) add_scaled(rate, alpha() / duration(), slope_of(change));
    add_scaled(rate, in.back(), extra_column_);
    out.back() = dot(equations_.phase_.gradient(), change);
  }

  Vector parameter_derivative() const override {
    if (equations_.varied_ == speed_name) {
      Vector derivative = speed_column();
      derivative.push_back(0);
      return derivative;
    }
    const double step = 1e-6 * std::max(std::abs(point_.back()), 1e-2);
    try {
      return parameter_difference(step);
    } catch (const ComputationError&) {
      return parameter_difference(-step);  // a limit of the model lies just above
    }
  }

  LinearMap preconditioner(const std::vector<Border>& borders) const override {
    if (!band_) factor();
    if (!band_) return {};
    std::vector<Border> all{{extra_column_, equations_.phase_.gradient()}};
    all.front().row.push_back(0);
    for (Border border : borders) {
      all.front().row.push_back(border.column.back());
      border.column.pop_back();
      all.push_back(std::move(border));
    }
    return band_->inverse(std::move(all));
  }

 private:
  const Layout& layout() const { return equations_.problem_.layout(); }
  double duration() const { return equations_.problem_.stepper->duration(); }
  ConstSpan state() const { return equations_.state_of(point_); }

  double alpha() const {
    return equations_.extra_ == ExtraUnknown::alpha ? equations_.extra_of(point_) : 0;
  }

  Vector slope_of(ConstSpan state) const {
    Vector slope(state.size());
    layout().differentiate(state, slope);
    return slope;
  }

  Vector speed_column() const {
    Vector column(layout().size());
    map_.speed_derivative(column);
    scale(column, -1 / duration());
    return column;
  }

  Vector extra_column() const {
    if (equations_.extra_ == ExtraUnknown::speed) return speed_column();
    if (equations_.extra_ == ExtraUnknown::alpha) {
      Vector column = slope_of(state());
      scale(column, 1 / duration());
      return column;
    }
    Vector column = equations_.source_profile_at(point_);
    scale(column, -1);
    return column;
  }

  Vector parameter_difference(double step) const {
    Vector moved = point_;
    moved.back() += step;
    const ShiftBackMap map(equations_.problem_, equations_.parameters_at(moved),
                           equations_.frame_at(moved), state(), ShiftBackMap::Derivative::none);
    Vector derivative = difference(equations_.residual_of(moved, map), residual_);
    scale(derivative, 1 / (moved.back() - point_.back()));
    derivative.back() = 0;  // the phase condition has no parameter, but its reference may be new
    return derivative;
  }

  /// I - shift P^-1 is (P - shift) P^-1, and both factors are band matrices.
  void factor() const {
    auto parts = map_.approximation();
    if (!parts) return;
    BandMatrix k = combine(1 / duration(), parts->denominator, -1 / duration(), parts->shift);
    if (alpha() != 0) {
      const Stencil slope{-1, {-0.5, 0, 0.5}};
      k = combine(1, k, alpha() / (duration() * layout().grid.dx),
                  slope.matrix(layout(), std::vector<Ends>(layout().field_count())));
    }
    band_.emplace(layout(), std::move(k), std::move(parts->denominator),
                  pin_for(layout(), state(), equations_.open_field_),
                  equations_.problem_.solver.factorization);
  }

  WaveEquations& equations_;
  Vector point_;
  ShiftBackMap map_;
  Vector residual_;
  Vector extra_column_;
  mutable std::optional<BandPreconditioner> band_;
};

WaveEquations::WaveEquations(WaveProblem problem, ConstSpan reference, std::string varied)
    : problem_(std::move(problem)),
      varied_(std::move(varied)),
      spreading_parameters_(problem_.parameters.values),
      spreading_(linear_spreading(problem_, problem_.parameters)),
      extra_(choose_closure(problem_.wave, spreading_)),
      phase_(problem_.layout(), reference) {
  if (spreading_ && extra_ != ExtraUnknown::speed) open_field_ = spreading_->field;
  set_reference(reference);
}

void WaveEquations::set_reference(ConstSpan state) {
  phase_ = PhaseCondition(problem_.layout(), state);
  // Otherwise anything would pass for a wave of a model in small enough units.
  tolerance_ = problem_.solver.tolerance * std::min(1.0, amplitude(problem_.layout(), state));
}

std::shared_ptr<const Evaluation> WaveEquations::evaluate(ConstSpan point) {
  return std::make_shared<const At>(*this, point);
}

Parameters WaveEquations::parameters_at(ConstSpan point) const {
  if (varied_.empty() || varied_ == speed_name) return problem_.parameters;
  return problem_.parameters.with(varied_, point.back());
}

const std::optional<Spreading>& WaveEquations::spreading_at(const Parameters& parameters) {
  if (parameters.values != spreading_parameters_) {
    spreading_ = linear_spreading(problem_, parameters);
    spreading_parameters_ = parameters.values;
  }
  return spreading_;
}

double WaveEquations::frame_speed_at(ConstSpan point) {
  if (extra_ == ExtraUnknown::speed) return extra_of(point);
  if (varied_ == speed_name) return point.back();
  const auto& spreading = spreading_at(parameters_at(point));
  if (open_field_ && !spreading) {
    throw ComputationError("the state ahead turns stable, and then the speed is not ours to set");
  }
  const Speed& speed = problem_.wave.speed;
  return speed.rule == Speed::Rule::critical ? spreading.value().speed : speed.value;
}

Frame WaveEquations::frame_at(ConstSpan point) {
  const double speed = frame_speed_at(point);
  const auto unconditioned = [&](Index f) {
    return extra_ == ExtraUnknown::alpha || f == open_field_;
  };
  return {speed, inflow_ends(problem_.layout(), speed, problem_.ahead(parameters_at(point)),
                             unconditioned)};
}

Vector WaveEquations::source_profile_at(ConstSpan point) {
  return source_profile(problem_, spreading_at(parameters_at(point)).value());
}

Vector WaveEquations::residual_of(ConstSpan point, const ShiftBackMap& map) {
  const Layout& layout = problem_.layout();
  const ConstSpan state = state_of(point);
  Vector residual(layout.size());
  map.image(residual);
  add_scaled(residual, -1, state);
  if (extra_ == ExtraUnknown::alpha) {
    Vector slope(layout.size());
    layout.differentiate(state, slope);
    add_scaled(residual, -extra_of(point), slope);
  }
  scale(residual, -1 / problem_.stepper->duration());
  if (extra_ == ExtraUnknown::source)
    add_scaled(residual, -extra_of(point), source_profile_at(point));
  residual.push_back(phase_.value(state));
  return residual;
}

Vector WaveEquations::point_of(const Wave& wave) const {
  Vector point = wave.state;
  const double alpha = wave.regularization ? wave.regularization->alpha : 0;
  point.push_back(extra_ == ExtraUnknown::speed    ? wave.speed
                  : extra_ == ExtraUnknown::source ? wave.source
                                                   : alpha);
  point.push_back(varied_.empty()         ? 0
                  : varied_ == speed_name ? wave.speed
                                          : wave.parameters[varied_]);
  return point;
}

Wave WaveEquations::wave_at(const Solution& solution) {
  const ConstSpan point = solution.point;
  const ConstSpan state = state_of(point);
  Wave wave{.state = {state.begin(), state.end()},
            .parameters = parameters_at(point),
            .speed = frame_speed_at(point),
            .has_own_speed = !open_field_,
            .residual = max_norm(solution.evaluation->residual())};
  if (const auto& spreading = spreading_at(wave.parameters)) wave.critical_speed = spreading->speed;
  if (extra_ == ExtraUnknown::source) wave.source = extra_of(point);
  if (extra_ == ExtraUnknown::alpha) {
    wave.regularization = {extra_of(point), wave.speed};
    wave.speed -= extra_of(point) / problem_.stepper->duration();
  }
  return wave;
}

}  // namespace shiftback
