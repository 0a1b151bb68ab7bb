#pragma once

#include <shiftback/error/error.hpp>
#include <shiftback/solver/linear_solver.hpp>
#include <shiftback/solver/nox_vector.hpp>

#include <LOCA_Abstract_Group.H>
#include <LOCA_Parameter_Vector.H>
#include <Teuchos_ParameterList.hpp>

#include <utility>

namespace shiftback {

/// A System as a LOCA group with one parameter. NOX sees the relative residual.
class LocaGroup : public LOCA::Abstract::Group {
 public:
  using AbstractGroup = NOX::Abstract::Group;
  using AbstractVector = NOX::Abstract::Vector;

  LocaGroup(const Teuchos::RCP<LOCA::GlobalData>& global_data, System& system, LinearSolver& solver,
            const Solution& start)
      : LOCA::Abstract::Group(global_data),
        system_(system),
        solver_(solver),
        x_(start.evaluation->space(), ConstSpan(start.point).first(start.point.size() - 1)),
        f_(x_),
        newton_(x_),
        evaluation_(start.evaluation) {
    take_residual();
    parameters_.addParameter("p", start.parameter());
  }

  LocaGroup(const LocaGroup&) = default;

  /// Why the model last failed at a trial point of this group or a clone; empty if it never did.
  const std::string& latest_failure() const { return *latest_failure_; }

  Solution solution() const {
    const ConstSpan x = NoxVector::of(x_);
    Solution result{Vector(x.size() + 1, parameters_[0]), evaluation_};
    std::ranges::copy(x, result.point.begin());
    return result;
  }

  /// Takes the evaluation of the point that the group is at, and forgets earlier failures.
  void adopt(const Solution& here) {
    evaluation_ = here.evaluation;
    take_residual();
    has_f_ = true;
    latest_failure_->clear();
  }

  /// Newton's method will stop at this residual.
  void aim_at(double tolerance) { tolerance_ = tolerance; }

  /// Lets go of the evaluation, which is most of the memory.
  void invalidate() {
    evaluation_.reset();
    has_f_ = false;
  }

  /// Solves with the Jacobian and `borders`, as accurately as NOX's forcing term asks, but not far
  /// beyond what the last step of Newton's method needs.
  Vector solve_inexactly(const Teuchos::ParameterList& settings, const std::vector<Border>& borders,
                         ConstSpan right_side) const {
    const double enough = 0.3 * tolerance_ / evaluation_->space().max_norm(right_side);
    const double tolerance = std::max(settings.get<double>("Tolerance"), std::min(enough, 0.1));
    return solver_.solve(*evaluation_, borders, right_side, tolerance);
  }

  /// A clone or a copy has the point and the residual, but not the evaluation. NOX keeps one of the
  /// iterate before, and the derivatives are most of the memory.
  Teuchos::RCP<AbstractGroup> clone(NOX::CopyType /*type*/) const override {
    auto twin = Teuchos::rcp(new LocaGroup(*this));
    twin->evaluation_.reset();
    return twin;
  }

  void copy(const AbstractGroup& source) override {
    const auto& other = dynamic_cast<const LocaGroup&>(source);
    x_ = other.x_;
    f_ = other.f_;
    parameters_ = other.parameters_;
    evaluation_.reset();
    has_f_ = other.has_f_;
  }

  // NOLINTNEXTLINE(misc-unconventional-assign-operator): NOX declares it so
  AbstractGroup& operator=(const AbstractGroup& source) override {
    copy(source);
    return *this;
  }

  void setX(const AbstractVector& x) override {
    x_ = x;
    invalidate();
  }

  void computeX(const AbstractGroup& from, const AbstractVector& direction, double step) override {
    x_.update(1, from.getX(), step, direction, 0);
    invalidate();
  }

  /// A trial point at which the model fails gets a huge residual, so the line search retreats.
  ReturnType computeF() override {
    if (std::exchange(has_f_, true)) return Ok;
    try {
      evaluation_ = system_.evaluate(solution().point);
      take_residual();
    } catch (const ComputationError& error) {
      *latest_failure_ = error.cause();
      f_.init(1e100);
    }
    return Ok;
  }

  /// An evaluation brings its derivatives along.
  ReturnType computeJacobian() override {
    has_f_ = isJacobian();
    return computeF();
  }

  ReturnType computeNewton(Teuchos::ParameterList& settings) override {
    newton_.assign(solve_inexactly(settings, {}, NoxVector::of(f_))).scale(-1.0);
    return Ok;
  }

  /// For LOCA's tangent. The Jacobian is singular at a fold, so the right side becomes a column
  /// beside it, with the row "Border" below: J y = input s, border . (y, s) = 1.
  ReturnType applyJacobianInverse(Teuchos::ParameterList& settings, const AbstractVector& input,
                                  AbstractVector& result) const override {
    const ConstSpan column = NoxVector::of(input);
    std::vector<Border> borders(
        1, {{column.begin(), column.end()}, *settings.get<const Vector*>("Border")});
    scale(borders[0].column, -1);
    Vector last_unit_vector(column.size() + 1);
    last_unit_vector.back() = 1;
    const Vector solution =
        solver_.solve(*evaluation_, borders, last_unit_vector, settings.get<double>("Tolerance"));
    constexpr double next_to_zero = 1e-100;
    dynamic_cast<NoxVector&>(result).assign(solution).scale(
        1 / (solution.back() != 0 ? solution.back() : next_to_zero));
    return Ok;
  }

  ReturnType computeDfDpMulti(const std::vector<int>& /*ids*/, NOX::Abstract::MultiVector& columns,
                              bool /*has_f*/) override {
    computeJacobian();
    columns[0] = f_;
    columns[1] = NoxVector(evaluation_->space(), evaluation_->parameter_derivative(0));
    return Ok;
  }

  bool isF() const override { return has_f_; }
  bool isJacobian() const override { return evaluation_ != nullptr; }

  const AbstractVector& getX() const override { return x_; }
  const AbstractVector& getF() const override { return f_; }
  const AbstractVector& getNewton() const override { return newton_; }
  double getNormF() const override { return f_.norm(AbstractVector::TwoNorm); }
  const AbstractVector& getGradient() const override {
    throw std::logic_error("a time-stepper has no transpose, and so no gradient");
  }

  using Pointer = Teuchos::RCP<const AbstractVector>;
  Pointer getXPtr() const override { return Teuchos::rcpFromRef(getX()); }
  Pointer getFPtr() const override { return Teuchos::rcpFromRef(getF()); }
  Pointer getNewtonPtr() const override { return Teuchos::rcpFromRef(getNewton()); }
  Pointer getGradientPtr() const override { return Teuchos::rcpFromRef(getGradient()); }

  const LOCA::ParameterVector& getParams() const override { return parameters_; }
  double getParam(int /*id*/) const override { return parameters_[0]; }
  double getParam(std::string /*name*/) const override { return parameters_[0]; }
  void setParams(const LOCA::ParameterVector& values) override { setParam(0, values[0]); }
  void setParam(std::string /*name*/, double value) override { setParam(0, value); }
  void setParam(int /*id*/, double value) override {
    if (value != parameters_[0]) invalidate();
    parameters_[0] = value;
  }

 private:
  void take_residual() {
    f_.assign(evaluation_->residual());
    evaluation_->to_relative(f_.unshared_entries());
  }

  System& system_;
  LinearSolver& solver_;
  NoxVector x_;
  NoxVector f_;
  NoxVector newton_;
  LOCA::ParameterVector parameters_;
  std::shared_ptr<const Evaluation> evaluation_;  ///< null in a copy, and where the model failed
  bool has_f_ = true;
  double tolerance_ = 0;
  std::shared_ptr<std::string> latest_failure_ = std::make_shared<std::string>();
};

}  // namespace shiftback
