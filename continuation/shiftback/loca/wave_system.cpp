#include <shiftback/loca/wave_system.hpp>

#include <shiftback/branch/options.hpp>
#include <shiftback/branch/wave_curve.hpp>
#include <shiftback/solver/linear_solver.hpp>

namespace shiftback {
namespace {

/// alpha J + beta M, with the preconditioner of J. The library's own equations are -F.
class Shifted : public Evaluation {
 public:
  Shifted(const Evaluation& at, Index states, double alpha, double beta)
      : at_(at), states_(states), alpha_(alpha), beta_(beta) {}

  void apply_jacobian(ConstSpan in, Span out) const override {
    std::ranges::fill(out, 0.0);
    if (alpha_ != 0) at_.apply_jacobian(in, out);
    scale(out, -alpha_);
    add_scaled(out, beta_, in.first(states_));
  }

  Space space() const override { return at_.space(); }
  ConstSpan residual() const override { return at_.residual(); }
  void to_relative(Span rows) const override { at_.to_relative(rows); }
  void from_relative(Span rows) const override { at_.from_relative(rows); }
  Vector parameter_derivative(Index which) const override {
    return at_.parameter_derivative(which);
  }
  LinearMap preconditioner(const std::vector<Border>& borders) const override {
    return at_.preconditioner(borders);
  }

 private:
  const Evaluation& at_;
  Index states_;
  double alpha_;
  double beta_;
};

Vector negated(Vector values) {
  scale(values, -1);
  return values;
}

std::vector<Varied> varied_in(const WaveProblem& problem, const Wave& start,
                              const std::vector<std::string>& names) {
  if (names.empty()) throw InputError("name at least one parameter");
  if (start.modulation)
    throw InputError(
        "the equations of a modulated wave have no mass matrix, and so are no LOCA group for "
        "users");
  problem.calibrate(start.parameters, start.state);
  std::vector<Varied> varied;
  for (const std::string& name : names) {
    require_variable(problem, start.state, name);
    varied.push_back({name});
  }
  return varied;
}

}  // namespace

struct WaveSystem::State {
  State(const WaveProblem& problem, const Wave& start, const std::vector<std::string>& names)
      : curve(problem, start, varied_in(problem, start, names)) {}

  WaveCurve curve;
  LinearSolver solver{no_observer()};
  Vector weights;
};

WaveSystem::WaveSystem(const WaveProblem& problem, const Wave& start,
                       const std::vector<std::string>& names)
    : state_(std::make_unique<State>(problem.for_wave(start), on_its_mesh(start), names)) {
  centre_on(point_of(start));
}

WaveSystem::~WaveSystem() = default;

Space WaveSystem::space() const { return state_->curve.problem().layout().space(); }
Vector WaveSystem::point_of(const Wave& wave) const {
  return state_->curve.point_of(on_its_mesh(wave));
}
const Vector& WaveSystem::weights() const { return state_->weights; }
void WaveSystem::centre_on(ConstSpan point) {
  state_->weights = state_->curve.centre_on({{point.begin(), point.end()}});
}
std::shared_ptr<const Evaluation> WaveSystem::evaluate(ConstSpan point) {
  return state_->curve.evaluate(point);
}

Wave WaveSystem::wave_at(ConstSpan point) const {
  return state_->curve.describe({{point.begin(), point.end()}, state_->curve.evaluate(point)}).wave;
}

Vector WaveSystem::residual(const Evaluation& at) const {
  return negated({at.residual().begin(), at.residual().end()});
}
Vector WaveSystem::parameter_derivative(const Evaluation& at, Index which) const {
  return negated(at.parameter_derivative(which));
}

Vector WaveSystem::apply(const Evaluation& at, double alpha, double beta, ConstSpan in) const {
  Vector out(in.size());
  Shifted(at, state_->curve.problem().layout().size(), alpha, beta).apply_jacobian(in, out);
  return out;
}

std::optional<Vector> WaveSystem::solve(const Evaluation& at, double alpha, double beta,
                                        ConstSpan in, double tolerance) try {
  Vector relative(in.begin(), in.end());
  at.to_relative(relative);
  return state_->solver.solve(Shifted(at, state_->curve.problem().layout().size(), alpha, beta), {},
                              relative, tolerance);
} catch (const ComputationError&) {
  return std::nullopt;
}

}  // namespace shiftback
