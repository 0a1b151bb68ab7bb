#include <shiftback/solver/gmres.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/solver/columns.hpp>

// Belos's timers cost more than an iteration on a small lattice.
#include <BelosConfigDefs.hpp>
#undef BELOS_TEUCHOS_TIME_MONITOR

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
    if (std::ranges::all_of(in, [](double entry) { return entry == 0; })) {
      y.MvInit(0);
    } else {
      map(in, BelosColumns::of(y)[0]);
    }
  }

  LinearMap map;
};

}  // namespace

class Gmres::Manager {
 public:
  Manager(Index length, int basis)
      : right_side_(Teuchos::rcp(new BelosColumns(length, 1))),
        solution_(Teuchos::rcp(new BelosColumns(length, 1))),
        problem_(Teuchos::rcp(new Problem(operator_, solution_, right_side_))),
        between_(length) {
    auto settings = Teuchos::parameterList();
    settings->set("Num Blocks", basis);
    settings->set("Maximum Iterations", 3 * basis);
    settings->set("Orthogonalization", "DGKS");
    // Belos reports an exception of the model before it passes it on.
    settings->set<Teuchos::RCP<std::ostream>>("Output Stream",
                                              Teuchos::rcp(new Teuchos::oblackholestream()));
    solver_.setParameters(settings);
    solver_.setProblem(problem_);
  }

  Outcome solve(const LinearMap& matrix, const LinearMap& preconditioner, ConstSpan right_side,
                Span solution, double tolerance) {
    operator_->map = [&](ConstSpan in, Span out) {
      preconditioner(in, between_);
      matrix(between_, out);
      if (!std::isfinite(dot(out, out))) {
        throw ComputationError("a product with the Jacobian is not finite");
      }
    };
    std::ranges::copy(right_side, (*right_side_)[0].begin());
    solution_->MvInit(0);
    problem_->setProblem();
    auto settings = Teuchos::parameterList();
    settings->set("Convergence Tolerance", tolerance);
    solver_.setParameters(settings);
    try {
      solver_.solve();
    } catch (const Belos::BelosError&) {
      throw ComputationError("GMRES broke down, as it does on singular equations");
    }
    preconditioner((*solution_)[0], solution);
    return {solver_.getNumIters(), solver_.achievedTol()};
  }

 private:
  using Problem = Belos::LinearProblem<double, MultiVec, Operator>;

  Teuchos::RCP<MapOperator> operator_ = Teuchos::rcp(new MapOperator());
  Teuchos::RCP<BelosColumns> right_side_;
  Teuchos::RCP<BelosColumns> solution_;
  Teuchos::RCP<Problem> problem_;
  Belos::BlockGmresSolMgr<double, MultiVec, Operator> solver_;
  Vector between_;
};

Gmres::Gmres() = default;
Gmres::~Gmres() = default;

Gmres::Outcome Gmres::solve(const LinearMap& matrix, const LinearMap& preconditioner,
                            ConstSpan right_side, Span solution, double tolerance) {
  if (max_norm(right_side) == 0) {
    std::ranges::fill(solution, 0.0);
    return {.reduction = 0};
  }
  // Unpreconditioned, an iteration carries news over a few sites only, and a restart loses it.
  const Index length = std::ssize(right_side);
  const Index affordable = std::clamp<Index>(200'000'000 / length, 80, 3000);
  const auto basis = static_cast<int>(std::min(length, preconditioner ? 80 : affordable));
  auto& manager = by_length_and_basis_[{length, basis}];
  if (!manager) manager = std::make_unique<Manager>(length, basis);
  const LinearMap identity = [](ConstSpan in, Span out) { std::ranges::copy(in, out.begin()); };
  return manager->solve(matrix, preconditioner ? preconditioner : identity, right_side, solution,
                        tolerance);
}

}  // namespace shiftback
