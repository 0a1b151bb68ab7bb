#include <shiftback/stability/arnoldi.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/solver/columns.hpp>
#include <shiftback/solver/private_timers.hpp>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBasicOrthoManager.hpp>
#include <AnasaziBasicOutputManager.hpp>
#include <AnasaziBlockKrylovSchur.hpp>
#include <AnasaziMultiVec.hpp>
#include <AnasaziOperator.hpp>
#include <AnasaziStatusTestMaxIters.hpp>

namespace shiftback {
namespace {

using MultiVec = Anasazi::MultiVec<double>;
using Operator = Anasazi::Operator<double>;

class AnasaziColumns final : public Columns<MultiVec, AnasaziColumns> {
 public:
  using Columns::Columns;
  void MvNorm(Vector& norms) const override { two_norms(norms); }
};

class MapOperator : public Operator {
 public:
  MapOperator(LinearMap map, bool& is_in_map) : map_(std::move(map)), is_in_map_(is_in_map) {}
  void Apply(const MultiVec& x, MultiVec& y) const override {
    is_in_map_ = true;
    map_(AnasaziColumns::of(x)[0], AnasaziColumns::of(y)[0]);
    is_in_map_ = false;
  }

 private:
  LinearMap map_;
  bool& is_in_map_;
};

class ByPriority : public Anasazi::SortManager<double> {
 public:
  explicit ByPriority(std::function<double(Complex)> priority) : priority_(std::move(priority)) {}

  void sort(Vector& real, Teuchos::RCP<std::vector<int>> order, int count) const override {
    Vector imaginary(real.size());
    sort(real, imaginary, order, count);
  }

  void sort(Vector& real, Vector& imaginary, Teuchos::RCP<std::vector<int>> order,
            int count) const override {
    std::vector<int> indices(count < 0 ? real.size() : count);
    std::iota(indices.begin(), indices.end(), 0);
    // Stable, so that conjugates stay side by side.
    std::ranges::stable_sort(indices, std::greater{}, [&](int k) {
      return priority_({real[k], std::abs(imaginary[k])});
    });
    for (Vector* part : {&real, &imaginary}) {
      const Vector unsorted = *part;
      std::ranges::transform(indices, part->begin(), [&](int k) { return unsorted[k]; });
    }
    if (order) std::ranges::copy(indices, order->begin());
  }

 private:
  std::function<double(Complex)> priority_;
};

}  // namespace

class Arnoldi::Iteration {
 public:
  Iteration(const Space& space, LinearMap map, ConstSpan start, int most_steps,
            std::function<double(Complex)> priority) {
    const PrivateTimers timers;
    const auto first = Teuchos::rcp(new AnasaziColumns(space, std::ssize(start), 1));
    std::ranges::copy(start, (*first)[0].begin());
    const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<double, MultiVec, Operator>(
        Teuchos::rcp(new MapOperator(std::move(map), is_in_map)), first));
    problem->setNEV(1);
    problem->setProblem();
    Teuchos::ParameterList settings;
    settings.set("Block Size", 1).set("Num Blocks", most_steps).set("Step Size", most_steps + 1);
    solver = std::make_unique<Solver>(
        problem, Teuchos::rcp(new ByPriority(std::move(priority))),
        Teuchos::rcp(new Anasazi::BasicOutputManager<double>(0)), limit,
        Teuchos::rcp(new Anasazi::BasicOrthoManager<double, MultiVec, Operator>()), settings);
  }

  /// Anasazi reports a failure of LAPACK as a logic_error, which a user's stepper may throw too.
  template <class Job>
  void guarded(Job job) const {
    try {
      job();
    } catch (const std::logic_error&) {
      if (is_in_map) throw;
      throw ComputationError("Arnoldi's iteration broke down");
    }
  }

  bool is_in_map = false;
  using Solver = Anasazi::BlockKrylovSchur<double, MultiVec, Operator>;
  using Limit = Anasazi::StatusTestMaxIters<double, MultiVec, Operator>;
  Teuchos::RCP<Limit> limit = Teuchos::rcp(new Limit(0));
  std::unique_ptr<Solver> solver;
};

Arnoldi::Arnoldi(const Space& space, LinearMap map, ConstSpan start, int most_steps,
                 std::function<double(Complex)> priority)
    : iteration_(std::make_unique<Iteration>(
          space, std::move(map), start,
          static_cast<int>(std::min<Index>(most_steps, space.whole_length(std::ssize(start)) - 2)),
          std::move(priority))) {}

Arnoldi::~Arnoldi() = default;

int Arnoldi::steps() const { return iteration_->solver->getCurSubspaceDim(); }

bool Arnoldi::is_exhausted() const {
  return steps() + 1 >= iteration_->solver->getMaxSubspaceDim();
}

void Arnoldi::extend(int steps) {
  auto& solver = *iteration_->solver;
  iteration_->limit->setMaxIters(solver.getNumIters() + steps);
  iteration_->guarded([&] {
    solver.iterate();
    solver.computeRitzValues();
  });
  if (!std::ranges::all_of(solver.getRitzValues(), [](const auto& value) {
        return std::isfinite(value.realpart + value.imagpart);
      }))
    throw ComputationError("Arnoldi's iteration broke down");
}

std::vector<Arnoldi::RitzValue> Arnoldi::ritz_values() const {
  const auto values = iteration_->solver->getRitzValues();
  const auto residuals = iteration_->solver->getRitzRes2Norms();
  std::vector<RitzValue> result;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Complex value(values[k].realpart, values[k].imagpart);
    result.push_back({value, residuals[k] / std::abs(value)});
  }
  return result;
}

std::vector<std::vector<Complex>> Arnoldi::ritz_vectors(int count) const {
  if (count == 0) return {};
  auto& solver = *iteration_->solver;
  // Anasazi keeps a conjugate pair as its real and imaginary part, and refuses to split one.
  const std::vector<int> parts = solver.getRitzIndex();
  const auto values = solver.getRitzValues();
  solver.setNumRitzVectors(parts[count - 1] == 1 ? count + 1 : count);
  iteration_->guarded([&] { solver.computeRitzVectors(); });
  const AnasaziColumns& columns = AnasaziColumns::of(*solver.getRitzVectors());

  std::vector<std::vector<Complex>> vectors(count);
  for (int k = 0; k < count; ++k) {
    const int first = parts[k] == -1 ? k - 1 : k;
    const ConstSpan real = columns[first];
    const ConstSpan imaginary = columns[parts[k] == 0 ? first : first + 1];
    const double sign = parts[k] == 0 ? 0 : std::copysign(1.0, values[k].imagpart);
    const double length = columns.space().norm(real);
    const double factor = 1 / std::hypot(length, sign * columns.space().norm(imaginary));
    vectors[k].resize(real.size());
    for (std::size_t i = 0; i < real.size(); ++i)
      vectors[k][i] = {factor * real[i], factor * sign * imaginary[i]};
  }
  return vectors;
}

double Arnoldi::largest_hidden_share(Complex value) const {
  // Basis vector j is a polynomial p_j of the map, applied to the start. So a left eigenvector of
  // length 1 has the component share * p_j(value) along it, and the squares of these sum to 1 at
  // most.
  const auto& hessenberg = *iteration_->solver->getState().H;
  std::vector<Complex> polynomials{1.0};
  double sum = 1;
  for (int j = 0; j < steps() && sum < 1e30; ++j) {
    Complex next = value * polynomials[j];
    for (int i = 0; i <= j; ++i) next -= hessenberg(i, j) * polynomials[i];
    if (hessenberg(j + 1, j) == 0) return 0;  // the start lies in an invariant subspace
    polynomials.push_back(next / hessenberg(j + 1, j));
    sum += std::norm(polynomials.back());
  }
  return 1 / std::sqrt(sum);
}

}  // namespace shiftback
