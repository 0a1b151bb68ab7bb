#include <shiftback/solver/gmres.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/solver/columns.hpp>
#include <shiftback/solver/private_timers.hpp>
#include <shiftback/timing/timing.hpp>

#include <BelosBlockGmresSolMgr.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>
#include <Teuchos_oblackholestream.hpp>

namespace shiftback {
namespace {

using MultiVec = Belos::MultiVec<double>;
using Operator = Belos::Operator<double>;

class BelosColumns final : public Columns<MultiVec, BelosColumns> {
 public:
  using Columns::Columns;
  void MvNorm(Vector& norms, Belos::NormType /*type*/) const override { two_norms(norms); }
};

struct MapOperator : Operator {
  void Apply(const MultiVec& x, MultiVec& y, Belos::ETrans /*transposed*/) const override {
    const ConstSpan in = BelosColumns::of(x)[0];
    // Belos multiplies its start vector, which is zero and not worth a run of the model.
    const bool has_entry = std::ranges::any_of(in, [](double entry) { return entry != 0; });
    if (BelosColumns::of(x).space().ranks().any(has_entry)) {
      map(in, BelosColumns::of(y)[0]);
    } else {
      y.MvInit(0);
    }
  }

  LinearMap map;
};

/// Notes the residual of each iteration, and never stops one.
struct Recorder : Belos::StatusTest<double, MultiVec, Operator> {
  Belos::StatusType checkStatus(Belos::Iteration<double, MultiVec, Operator>* iteration) override {
    iteration->getNativeResiduals(&norms);
    if (iteration->getNumIters() == 0) first = norms.front();
    history.resize(iteration->getNumIters());
    history.push_back(norms.front() / first);
    return getStatus();
  }
  Belos::StatusType getStatus() const override { return Belos::Failed; }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}

  Vector norms = Vector(1);
  double first = 1;
  Vector history;
};

}  // namespace

class Gmres::Manager {
 public:
  Manager(const Space& space, Index length, int basis)
      : right_side_(Teuchos::rcp(new BelosColumns(space, length, 1))),
        solution_(Teuchos::rcp(new BelosColumns(space, length, 1))),
        problem_(Teuchos::rcp(new Problem(operator_, solution_, right_side_))) {
    problem_->setRightPrec(preconditioner_);
    auto settings = Teuchos::parameterList();
    settings->set("Num Blocks", basis);
    // The flexible form trusts its own residual. The plain one spends a run of the model to check
    // it.
    settings->set("Flexible Gmres", true);
    settings->set("Orthogonalization", "DGKS");
    // Belos reports an exception of the model before it passes it on.
    settings->set<Teuchos::RCP<std::ostream>>("Output Stream",
                                              Teuchos::rcp(new Teuchos::oblackholestream()));
    solver_.setParameters(settings);
    solver_.setProblem(problem_);
    solver_.setDebugStatusTest(recorder_);
    problem_->setProblem();  // which makes its timers
  }

  Outcome solve(const LinearMap& matrix, const LinearMap& preconditioner, ConstSpan right_side,
                Span solution, double tolerance, int most_iterations) {
    const Timed timed(Activity::gmres);
    operator_->map = [&](ConstSpan in, Span out) {
      matrix(in, out);
      if (!std::isfinite(solution_->space().dot(out, out))) {
        throw ComputationError("a product with the Jacobian is not finite");
      }
    };
    preconditioner_->map = std::cref(preconditioner);
    std::ranges::copy(right_side, (*right_side_)[0].begin());
    solution_->MvInit(0);
    problem_->setProblem();
    if (const std::pair limits{tolerance, most_iterations};
        std::exchange(limits_, limits) != limits) {
      auto settings = Teuchos::parameterList();
      settings->set("Convergence Tolerance", tolerance).set("Maximum Iterations", most_iterations);
      solver_.setParameters(settings);
    }
    try {
      solver_.solve();
    } catch (const Belos::BelosError&) {
      throw ComputationError("GMRES broke down, as it does on singular equations");
    }
    std::ranges::copy((*solution_)[0], solution.begin());
    return {solver_.getNumIters(), solver_.achievedTol(), recorder_->history};
  }

 private:
  using Problem = Belos::LinearProblem<double, MultiVec, Operator>;

  Teuchos::RCP<MapOperator> operator_ = Teuchos::rcp(new MapOperator());
  Teuchos::RCP<MapOperator> preconditioner_ = Teuchos::rcp(new MapOperator);
  Teuchos::RCP<BelosColumns> right_side_;
  Teuchos::RCP<BelosColumns> solution_;
  Teuchos::RCP<Problem> problem_;
  Belos::BlockGmresSolMgr<double, MultiVec, Operator> solver_;
  Teuchos::RCP<Recorder> recorder_ = Teuchos::rcp(new Recorder);
  std::pair<double, int> limits_;  ///< in force; to set them costs as much as an iteration
};

Gmres::Gmres() = default;
Gmres::~Gmres() = default;

Gmres::Outcome Gmres::solve(const Space& space, const LinearMap& matrix,
                            const LinearMap& preconditioner, ConstSpan right_side, Span solution,
                            double tolerance, std::optional<int> most_iterations) {
  if (space.max_norm(right_side) == 0) {
    std::ranges::fill(solution, 0.0);
    return {.reduction = 0, .history = {0}};
  }
  // Unpreconditioned, an iteration carries news over a few sites only, and a restart loses it.
  const Index length = space.whole_length(std::ssize(right_side));
  const Index affordable = std::clamp<Index>(100'000'000 / length, 80, 3000);
  const auto basis = static_cast<int>(std::min(length, preconditioner ? 80 : affordable));
  // Beside long vectors a new manager costs little, and the vectors of an old one much memory.
  if (length > 100'000 && !by_length_and_basis_.contains({length, basis}))
    by_length_and_basis_.clear();
  auto& manager = by_length_and_basis_[{length, basis}];
  if (!manager) {
    const PrivateTimers timers;
    manager = std::make_unique<Manager>(space, std::ssize(right_side), basis);
  }
  const LinearMap identity = [](ConstSpan in, Span out) { std::ranges::copy(in, out.begin()); };
  return manager->solve(matrix, preconditioner ? preconditioner : identity, right_side, solution,
                        tolerance, most_iterations.value_or(3 * basis));
}

}  // namespace shiftback
