#include <shiftback/solver/ifpack2_inverse.hpp>

#include <shiftback/error/error.hpp>

#include <Ifpack2_Factory.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace shiftback {
namespace {

using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using TpetraVector = Tpetra::Vector<double>;

Teuchos::RCP<const Matrix> sparse_copy(const BandMatrix& band) {
  // A serial communicator spares the start of MPI, which takes longer than most solves.
  const auto map =
      Teuchos::rcp(new Map(band.size(), 0, Teuchos::rcp(new Teuchos::SerialComm<int>)));
  auto matrix = Teuchos::rcp(new Matrix(map, map, band.lower() + band.upper() + 1));
  std::vector<int> columns;
  Vector values;
  for (int row = 0; row < band.size(); ++row) {
    columns.clear();
    values.clear();
    for (Index column = band.begin(row); column < band.end(row); ++column) {
      if (band(row, column) == 0) continue;
      columns.push_back(static_cast<int>(column));
      values.push_back(band(row, column));
    }
    matrix->insertLocalValues(row, static_cast<int>(values.size()), values.data(), columns.data());
  }
  matrix->fillComplete();
  return matrix;
}

}  // namespace

LinearMap ifpack2_inverse(const BandMatrix& matrix) {
  const auto sparse = sparse_copy(matrix);
  const auto factors = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>("AMESOS2", sparse);
  Teuchos::ParameterList settings;
  settings.set("Amesos2 solver name", "KLU2");
  settings.sublist("Amesos2").setName("Amesos2");
  factors->setParameters(settings);
  try {
    factors->initialize();
    factors->compute();
  } catch (const std::runtime_error&) {
    throw ComputationError("the preconditioner is singular");
  }
  const auto x = Teuchos::rcp(new TpetraVector(sparse->getRowMap()));
  const auto y = Teuchos::rcp(new TpetraVector(sparse->getRowMap()));
  return [factors, x, y](ConstSpan in, Span out) {
    std::ranges::copy(in, x->getDataNonConst().get());
    factors->apply(*x, *y);
    std::copy_n(y->getData().get(), out.size(), out.begin());
  };
}

}  // namespace shiftback
