#pragma once

#include <shiftback/loca/wave_system.hpp>
#include <shiftback/solver/nox_vector.hpp>

#include <LOCA_Abstract_Group.H>
#include <LOCA_Parameter_Vector.H>
#include <Teuchos_ParameterList.hpp>

namespace shiftback {

/// The shift-back map as a LOCA group, for LOCA's own stepper, predictors and eigensolvers.
/// WaveSystem says what its equations are. It has no transpose and no gradient.
class WaveGroup : public LOCA::Abstract::Group {
 public:
  using AbstractGroup = NOX::Abstract::Group;
  using AbstractVector = NOX::Abstract::Vector;
  using MultiVector = NOX::Abstract::MultiVector;
  using Listener = std::function<void(const Wave&)>;

  /// `names` become LOCA's parameters: the problem's, or "speed". The listener gets each wave that
  /// LOCA prints.
  WaveGroup(const Teuchos::RCP<LOCA::GlobalData>& global_data, const WaveProblem& problem,
            const Wave& start, const std::vector<std::string>& names, Listener listener = {})
      : LOCA::Abstract::Group(global_data),
        system_(std::make_shared<WaveSystem>(problem, start, names)),
        listener_(std::move(listener)),
        x_(system_->space(), ConstSpan(system_->point_of(start)).first(system_->weights().size())),
        f_(x_),
        newton_(x_) {
    for (const std::string& name : names) parameters_.addParameter(name, start.value_of(name));
  }

  WaveGroup(const WaveGroup&) = default;

  Wave wave() const { return system_->wave_at(point_of(x_)); }

  Teuchos::RCP<AbstractGroup> clone(NOX::CopyType /*type*/) const override {
    return Teuchos::rcp(new WaveGroup(*this));
  }

  void copy(const AbstractGroup& source) override {
    const auto& other = dynamic_cast<const WaveGroup&>(source);
    x_ = other.x_;
    f_ = other.f_;
    newton_ = other.newton_;
    parameters_ = other.parameters_;
    at_ = other.at_;
    shift_ = other.shift_;
  }

  // NOLINTNEXTLINE(misc-unconventional-assign-operator): NOX declares it so
  AbstractGroup& operator=(const AbstractGroup& source) override {
    copy(source);
    return *this;
  }

  void setX(const AbstractVector& x) override {
    x_ = x;
    at_.reset();
  }

  void computeX(const AbstractGroup& from, const AbstractVector& direction, double step) override {
    x_.update(1, from.getX(), step, direction, 0);
    at_.reset();
  }

  /// Where the model has no meaning the residual is huge, so that the step fails and is shortened.
  ReturnType computeF() override {
    try {
      if (!at_) at_ = system_->evaluate(point_of(x_));
      f_.assign(system_->residual(*at_));
    } catch (const ComputationError&) {
      f_.init(1e100);
    }
    return Ok;
  }

  ReturnType computeJacobian() override { return computeF(); }
  bool isF() const override { return at_ != nullptr; }
  bool isJacobian() const override { return at_ != nullptr; }

  ReturnType computeNewton(Teuchos::ParameterList& settings) override {
    const ReturnType status = applyJacobianInverse(settings, f_, newton_);
    newton_.scale(-1.0);
    return status;
  }

  ReturnType applyJacobian(const AbstractVector& in, AbstractVector& out) const override {
    return apply({1, 0}, in, out);
  }

  /// The only setting that it reads is "Tolerance".
  ReturnType applyJacobianInverse(Teuchos::ParameterList& settings, const AbstractVector& in,
                                  AbstractVector& out) const override {
    return solve({1, 0}, settings, in, out);
  }

  ReturnType computeShiftedMatrix(double alpha, double beta) override {
    shift_ = {alpha, beta};
    return computeF();
  }

  ReturnType applyShiftedMatrix(const AbstractVector& in, AbstractVector& out) const override {
    return apply(shift_, in, out);
  }

  ReturnType applyShiftedMatrixMultiVector(const MultiVector& in, MultiVector& out) const override {
    return for_columns(in, [&](int k) { return apply(shift_, in[k], out[k]); });
  }

  ReturnType applyShiftedMatrixInverseMultiVector(Teuchos::ParameterList& settings,
                                                  const MultiVector& in,
                                                  MultiVector& out) const override {
    return for_columns(in, [&](int k) { return solve(shift_, settings, in[k], out[k]); });
  }

  ReturnType computeDfDpMulti(const std::vector<int>& ids, MultiVector& columns,
                              bool /*has_f*/) override {
    computeF();
    columns[0] = f_;
    for (int k = 0; k < std::ssize(ids); ++k)
      columns[k + 1] =
          at_ ? NoxVector(x_.space(), system_->parameter_derivative(*at_, ids[k])) : f_;
    return Ok;
  }

  double computeScaledDotProduct(const AbstractVector& a, const AbstractVector& b) const override {
    return NoxVector(x_.space(), system_->weights()).scale(a).innerProduct(b);
  }

  void scaleVector(AbstractVector& x) const override {
    Vector factors = system_->weights();
    for (double& factor : factors) factor = std::sqrt(factor);
    x.scale(NoxVector(x_.space(), factors));
  }

  void postProcessContinuationStep(LOCA::Abstract::Iterator::StepStatus status) override {
    if (status == LOCA::Abstract::Iterator::Successful) system_->centre_on(point_of(x_));
  }

  void printSolution(double parameter) const override { printSolution(x_, parameter); }
  void printSolution(const AbstractVector& x, double /*parameter*/) const override {
    if (listener_) listener_(system_->wave_at(point_of(x)));
  }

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
  double getParam(int id) const override { return parameters_.getValue(id); }
  double getParam(std::string name) const override { return parameters_.getValue(name); }
  void setParams(const LOCA::ParameterVector& values) override {
    for (int id = 0; id < values.length(); ++id) setParam(id, values[id]);
  }
  void setParam(std::string name, double value) override {
    setParam(parameters_.getIndex(name), value);
  }
  void setParam(int id, double value) override {
    if (value != parameters_.getValue(id)) at_.reset();
    parameters_.setValue(id, value);
  }

 private:
  /// The factors of J and of M.
  using Shift = std::pair<double, double>;

  Vector point_of(const AbstractVector& x) const {
    const ConstSpan unknowns = NoxVector::of(x);
    Vector point(unknowns.begin(), unknowns.end());
    for (int id = 0; id < parameters_.length(); ++id) point.push_back(parameters_[id]);
    return point;
  }

  ReturnType apply(Shift shift, const AbstractVector& in, AbstractVector& out) const {
    if (!at_) return BadDependency;
    out = NoxVector(x_.space(), system_->apply(*at_, shift.first, shift.second, NoxVector::of(in)));
    return Ok;
  }

  ReturnType solve(Shift shift, Teuchos::ParameterList& settings, const AbstractVector& in,
                   AbstractVector& out) const {
    const auto solution = at_ ? system_->solve(*at_, shift.first, shift.second, NoxVector::of(in),
                                               settings.get("Tolerance", 1e-10))
                              : std::nullopt;
    out = NoxVector(x_.space(), solution.value_or(Vector(NoxVector::of(in).size())));
    return solution ? Ok : NotConverged;
  }

  template <class Job>
  static ReturnType for_columns(const MultiVector& columns, Job job) {
    for (int k = 0; k < columns.numVectors(); ++k) {
      if (const ReturnType status = job(k); status != Ok) return status;
    }
    return Ok;
  }

  std::shared_ptr<WaveSystem> system_;  ///< of all clones
  Listener listener_;
  NoxVector x_;
  NoxVector f_;
  NoxVector newton_;
  LOCA::ParameterVector parameters_;
  std::shared_ptr<const Evaluation> at_;  ///< null until it is computed, and where the model failed
  Shift shift_{1, 0};
};

}  // namespace shiftback
