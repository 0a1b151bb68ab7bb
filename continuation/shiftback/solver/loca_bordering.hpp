#pragma once

#include <shiftback/solver/loca_group.hpp>

#include <LOCA_Abstract_Factory.H>
#include <LOCA_BorderedSolver_AbstractStrategy.H>
#include <LOCA_BorderedSolver_JacobianOperator.H>
#include <LOCA_MultiContinuation_ConstraintInterfaceMVDX.H>

namespace shiftback {

/// LOCA's solves with the arclength border, as one GMRES run on the whole bordered Jacobian.
/// LOCA's own strategies solve with the inner block, which is singular at a fold.
class WholeBordering : public LOCA::BorderedSolver::AbstractStrategy {
 public:
  using MultiVector = NOX::Abstract::MultiVector;
  using Matrix = MultiVector::DenseMatrix;
  using Status = NOX::Abstract::Group::ReturnType;

  void setMatrixBlocks(
      const Teuchos::RCP<const LOCA::BorderedSolver::AbstractOperator>& jacobian,
      const Teuchos::RCP<const MultiVector>& column,
      const Teuchos::RCP<const LOCA::MultiContinuation::ConstraintInterface>& constraint,
      const Teuchos::RCP<const Matrix>& corner) override {
    jacobian_ = jacobian;
    column_ = column;
    constraint_ = constraint;
    corner_ = corner;
  }

  Status applyInverse(Teuchos::ParameterList& settings, const MultiVector* f, const Matrix* g,
                      MultiVector& x, Matrix& y) const override {
    const auto& group = dynamic_cast<const LocaGroup&>(
        *dynamic_cast<const LOCA::BorderedSolver::JacobianOperator&>(*jacobian_).getGroup());
    const MultiVector& row =
        *dynamic_cast<const LOCA::MultiContinuation::ConstraintInterfaceMVDX&>(*constraint_)
             .getDX();
    const ConstSpan column = NoxVector::of((*column_)[0]);
    std::vector<Border> borders;
    borders.push_back({{column.begin(), column.end()}, joined(row[0], (*corner_)(0, 0))});

    const Vector solution = group.solve_inexactly(settings, borders, joined((*f)[0], (*g)(0, 0)));
    dynamic_cast<NoxVector&>(x[0]).assign(solution);
    y(0, 0) = solution.back();
    return Status::Ok;
  }

  Status initForSolve() override { return Status::Ok; }

  // Newton's method needs none of the rest.
  Status initForTransposeSolve() override { return Status::NotDefined; }
  Status apply(const MultiVector& /*x*/, const Matrix& /*y*/, MultiVector& /*u*/,
               Matrix& /*v*/) const override {
    return Status::NotDefined;
  }
  Status applyTranspose(const MultiVector& /*x*/, const Matrix& /*y*/, MultiVector& /*u*/,
                        Matrix& /*v*/) const override {
    return Status::NotDefined;
  }
  Status applyInverseTranspose(Teuchos::ParameterList& /*settings*/, const MultiVector* /*f*/,
                               const Matrix* /*g*/, MultiVector& /*x*/,
                               Matrix& /*y*/) const override {
    return Status::NotDefined;
  }

 private:
  static Vector joined(const NOX::Abstract::Vector& head, double last) {
    const ConstSpan values = NoxVector::of(head);
    Vector whole(values.size() + 1, last);
    std::ranges::copy(values, whole.begin());
    return whole;
  }

  Teuchos::RCP<const LOCA::BorderedSolver::AbstractOperator> jacobian_;
  Teuchos::RCP<const MultiVector> column_;
  Teuchos::RCP<const LOCA::MultiContinuation::ConstraintInterface> constraint_;
  Teuchos::RCP<const Matrix> corner_;
};

/// Hands LOCA a WholeBordering whenever it asks for a bordered solver.
class WholeBorderingFactory : public LOCA::Abstract::Factory {
 public:
  void init(const Teuchos::RCP<LOCA::GlobalData>& /*global_data*/) override {}

  bool createBorderedSolverStrategy(
      const std::string& /*name*/, const Teuchos::RCP<LOCA::Parameter::SublistParser>& /*lists*/,
      const Teuchos::RCP<Teuchos::ParameterList>& /*settings*/,
      Teuchos::RCP<LOCA::BorderedSolver::AbstractStrategy>& strategy) override {
    strategy = Teuchos::rcp(new WholeBordering);
    return true;
  }
};

}  // namespace shiftback
