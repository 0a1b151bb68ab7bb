#include <shiftback/solver/ifpack2_elimination.hpp>

#include <shiftback/error/error.hpp>

#include <Ifpack2_Factory.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace shiftback {
namespace {

using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using TpetraVector = Tpetra::Vector<double>;

/// The band gets a unit column for each spare row, whose unknown is then what is left over in that
/// row. It goes on the diagonal, and the band's own columns take the other places in their order.
class SparseLu : public Elimination {
 public:
  SparseLu(const TallBand& band, const std::vector<Index>& spare) {
    for (int place = 0; place < band.rows; ++place) {
      if (!std::ranges::binary_search(spare, place)) places_.push_back(place);
    }
    for (const Index row : spare) places_.push_back(static_cast<int>(row));
    const auto matrix = completed(band, spare);
    factors_ = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>("AMESOS2", matrix);
    Teuchos::ParameterList settings;
    settings.set("Amesos2 solver name", "KLU2");
    settings.sublist("Amesos2").setName("Amesos2");
    factors_->setParameters(settings);
    try {
      factors_->initialize();
      factors_->compute();
    } catch (const std::runtime_error&) {
      throw ComputationError("the preconditioner is singular");
    }
    right_side_ = Teuchos::rcp(new TpetraVector(matrix->getRowMap()));
    solution_ = Teuchos::rcp(new TpetraVector(matrix->getRowMap()));
  }

  /// The whole solve.
  Index forward(Span values, Index /*from*/) const override {
    std::ranges::copy(values, right_side_->getDataNonConst().get());
    factors_->apply(*right_side_, *solution_);
    const auto solution = solution_->getData();
    std::ranges::transform(places_, values.begin(), [&](int place) { return solution[place]; });
    return 0;
  }

  void backward(Span /*values*/) const override {}

 private:
  Teuchos::RCP<const Matrix> completed(const TallBand& band,
                                       const std::vector<Index>& spare) const {
    // A serial communicator spares the start of MPI, which takes longer than most solves.
    const auto map =
        Teuchos::rcp(new Map(band.rows, 0, Teuchos::rcp(new Teuchos::SerialComm<int>)));
    auto matrix = Teuchos::rcp(new Matrix(map, map, band.width() + 1));
    Vector entries(band.width());
    std::vector<int> columns;
    Vector values;
    for (int row = 0; row < band.rows; ++row) {
      columns.assign(std::ranges::count(spare, row), row);
      values.assign(columns.size(), 1);
      band.fill(row, entries.data());
      for (Index k = 0; k < band.width(); ++k) {
        const Index column = row - band.lower + k;
        if (entries[k] == 0 || column < 0 || column >= band.columns) continue;
        columns.push_back(places_[column]);
        values.push_back(entries[k]);
      }
      matrix->insertLocalValues(row, static_cast<int>(values.size()), values.data(),
                                columns.data());
    }
    matrix->fillComplete();
    return matrix;
  }

  std::vector<int> places_;  ///< of the band's columns, and then of the unit ones
  Teuchos::RCP<Ifpack2::Preconditioner<double>> factors_;
  Teuchos::RCP<TpetraVector> right_side_;
  Teuchos::RCP<TpetraVector> solution_;
};

}  // namespace

std::unique_ptr<Elimination> ifpack2_elimination(const TallBand& matrix,
                                                 const std::vector<Index>& spare) {
  return std::make_unique<SparseLu>(matrix, spare);
}

}  // namespace shiftback
