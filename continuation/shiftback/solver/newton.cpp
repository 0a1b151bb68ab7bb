#include <shiftback/solver/newton.hpp>

#include <shiftback/solver/loca_arclength.hpp>
#include <shiftback/solver/loca_bordering.hpp>

#include <LOCA_Parameter_SublistParser.H>
#include <NOX_Solver_LineSearchBased.H>
#include <NOX_StatusTest_Generic.H>
#include <fmt/format.h>
#include <Teuchos_oblackholestream.hpp>

namespace shiftback {
namespace {

using NOX::StatusTest::StatusType;

/// Stops on the largest entry of the residual or on the count, and tells the observer of each.
class ResidualTest : public NOX::StatusTest::Generic {
 public:
  ResidualTest(double tolerance, const Newton::Options& options, Observer& observer)
      : tolerance_(tolerance),
        may_go_on_(options.is_limit_users),
        max_steps_(options.max_steps),
        observer_(observer) {}

  StatusType checkStatus(const NOX::Solver::Generic& solver,
                         NOX::StatusTest::CheckType /*type*/) override {
    steps_ = solver.getNumIterations();
    before_ = residual_;
    residual_ = solver.getSolutionGroup().getF().norm(NOX::Abstract::Vector::MaxNorm);
    observer_.newton_iterate(steps_, residual_);
    return getStatus();
  }

  StatusType getStatus() const override {
    if (residual_ <= tolerance_) return StatusType::Converged;
    return steps_ < max_steps_ ? StatusType::Unconverged : StatusType::Failed;
  }

  std::ostream& print(std::ostream& out, int /*indent*/) const override { return out << failure(); }

  std::string failure() const {
    return fmt::format("Newton's method {} at a residual of {:.2g} after {} steps",
                       steps_ < max_steps_ ? "stalled" : "was still", residual_, steps_);
  }

  std::string cure() const {
    const bool was_converging = may_go_on_ && steps_ == max_steps_ && residual_ < before_ / 2;
    return was_converging ? "It was converging, so raise solver.max_iterations" : "";
  }

 private:
  double tolerance_;
  bool may_go_on_;
  int max_steps_;
  Observer& observer_;
  int steps_ = 0;
  double residual_ = HUGE_VAL;
  double before_ = HUGE_VAL;
};

Teuchos::RCP<Teuchos::ParameterList> nox_settings(const Newton::Options& options) {
  auto settings = Teuchos::parameterList();
  // NOX reports a failed line search whatever the level of information.
  const Teuchos::RCP<std::ostream> nowhere = Teuchos::rcp(new Teuchos::oblackholestream);
  settings->sublist("Printing")
      .set("Output Information", 0)
      .set("Output Stream", nowhere)
      .set("Error Stream", nowhere);

  auto& newton = settings->sublist("Direction").sublist("Newton");
  newton.set("Forcing Term Method", "Type 2");  // Eisenstat and Walker's second choice
  newton.set("Forcing Term Initial Tolerance", options.first_forcing_term);
  newton.set("Forcing Term Minimum Tolerance", 1e-6);
  newton.set("Forcing Term Maximum Tolerance", options.first_forcing_term);
  newton.set("Forcing Term Alpha", 2.0);

  auto& line_search = settings->sublist("Line Search");
  line_search.set("Method", "Backtrack");
  line_search.sublist("Backtrack").set("Minimum Step", 1e-3).set("Recovery Step", 0.0);
  return settings;
}

/// The size of the next Newton step, as the preconditioner gives it; zero without one. With a
/// normal, the step keeps to its plane.
double estimated_error(const Evaluation& at, ConstSpan normal, double parameter_scale) {
  std::vector<Border> borders;
  if (!normal.empty())
    borders.push_back({at.parameter_derivative(0), {normal.begin(), normal.end()}});
  const LinearMap inverse = at.preconditioner(borders);
  if (!inverse) return 0;
  Vector step(at.residual().size() + borders.size());
  Vector residual(step.size());
  std::ranges::copy(at.residual(), residual.begin());
  inverse(residual, step);
  return std::max(at.largest_change(step),
                  normal.empty() ? 0 : std::abs(step.back()) / parameter_scale);
}

}  // namespace

class Newton::Loca {
 public:
  Loca(System& system, Observer& observer)
      : system_(system), observer_(observer), linear_solver_(observer) {
    auto settings = Teuchos::parameterList();
    settings->set("NOX", *nox_settings({}));
    global_data_ = LOCA::createGlobalData(settings, Teuchos::rcp(new WholeBorderingFactory));
  }
  Loca(const Loca&) = delete;
  Loca& operator=(const Loca&) = delete;
  ~Loca() { LOCA::destroyGlobalData(global_data_); }

  LinearSolver& linear_solver() { return linear_solver_; }

  Solution at_parameter(Vector start, const Options& options) {
    const auto solver = [&](Solution from, double tolerance) {
      const auto group = group_at(std::exchange(from, {}));
      return solve(group, *group, tolerance, options);
    };
    return polished(solver(evaluated(std::move(start)), system_.tolerance()), {}, solver, options);
  }

  Solution along(const ArclengthStep& step, Vector start, const Options& options) {
    return polished_along(
        solve_along(step, evaluated(std::move(start)), system_.tolerance(), options), step,
        options);
  }

  Solution polished_along(Solution solution, const ArclengthStep& step, const Options& options) {
    const auto solver = [&](Solution from, double tolerance) {
      return solve_along(step, std::move(from), tolerance, options);
    };
    return polished(std::move(solution), step.normal, solver, options);
  }

  Vector tangent(const Solution& at, const Vector& orientation, double tolerance) {
    arclength_at(at).move_to(at);
    Vector tangent = arclength_->tangent(orientation, tolerance);
    on_branch_->invalidate();
    return tangent;
  }

 private:
  Solution evaluated(Vector point) {
    auto evaluation = system_.evaluate(point);
    return {std::move(point), std::move(evaluation)};
  }

  Teuchos::RCP<LocaGroup> group_at(const Solution& point) {
    return Teuchos::rcp(new LocaGroup(global_data_, system_, linear_solver_, point));
  }

  /// The first point that needs the group makes it.
  LocaArclength& arclength_at(const Solution& point) {
    if (!arclength_) {
      on_branch_ = group_at(point);
      arclength_ = Teuchos::rcp(new LocaArclength(global_data_, on_branch_));
    }
    return *arclength_;
  }

  Solution solve_along(const ArclengthStep& step, Solution from, double tolerance,
                       const Options& options) {
    arclength_at(from).take(step);
    arclength_->move_to(std::exchange(from, {}));
    return solve(arclength_, *on_branch_, tolerance, options);
  }

  /// A small residual leaves a large error where the equations are nearly singular, as they are
  /// near a bifurcation and with slow reactions. Then Newton's method goes on as far as it can.
  template <class Solver>
  Solution polished(Solution solution, ConstSpan normal, const Solver& solver,
                    const Options& options) {
    constexpr int most_rounds = 3;
    const double allowed = options.largest_error * system_.tolerance();
    try {
      for (int round = 0; round < most_rounds && std::isfinite(allowed); ++round) {
        const double residual = solution.largest_residual();
        if (residual <= 2 * system_.least_tolerance()) break;
        const double error = estimated_error(*solution.evaluation, normal,
                                             system_.parameter_scale(solution.parameter()));
        if (!(error > allowed)) break;
        const int steps = solution.newton_steps;
        solution =
            solver(solution, std::max(0.3 * residual * allowed / error, system_.least_tolerance()));
        solution.newton_steps = std::max(steps, solution.newton_steps);
      }
    } catch (const ComputationError&) {
      return solution;  // which meets the tolerance, and at a singular point can do no more
    }
    return solution;
  }

  /// NOX leaves the solution in `outer`, which is `group` or extends it.
  Solution solve(const Teuchos::RCP<NOX::Abstract::Group>& outer, LocaGroup& group,
                 double tolerance, const Options& options) {
    group.aim_at(tolerance);
    const auto test = Teuchos::rcp(new ResidualTest(tolerance, options, observer_));
    NOX::Solver::LineSearchBased solver(outer, test, nox_settings(options));
    const bool has_converged = solver.solve() == StatusType::Converged;
    Solution solution = group.solution();
    group.invalidate();
    if (!has_converged) {
      const std::string& cause = group.latest_failure();
      throw ComputationError(
          test->failure() + (cause.empty() ? "" : "; at a trial point, " + cause), test->cure());
    }
    solution.newton_steps = solver.getNumIterations();
    return solution;
  }

  System& system_;
  Observer& observer_;
  LinearSolver linear_solver_;
  Teuchos::RCP<LOCA::GlobalData> global_data_;
  Teuchos::RCP<LocaGroup> on_branch_;
  Teuchos::RCP<LocaArclength> arclength_;  ///< around that
};

Newton::Newton(System& system, Observer& observer)
    : loca_(std::make_unique<Loca>(system, observer)) {}

Newton::~Newton() = default;

Solution Newton::at_parameter(Vector start, Options options) {
  return loca_->at_parameter(std::move(start), options);
}

Solution Newton::along(const ArclengthStep& step, Vector start, Options options) {
  return loca_->along(step, std::move(start), options);
}

Solution Newton::polished(Solution solution, const ArclengthStep& step, Options options) {
  return loca_->polished_along(std::move(solution), step, options);
}

Vector Newton::tangent(const Solution& at, const Vector& orientation, double tolerance) {
  return loca_->tangent(at, orientation, tolerance);
}

LinearSolver& Newton::linear_solver() { return loca_->linear_solver(); }

}  // namespace shiftback
