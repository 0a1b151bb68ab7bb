#include <shiftback/solver/band_preconditioner.hpp>

#include <shiftback/algebra/band_lu.hpp>
#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/algebra/subnormals.hpp>
#include <shiftback/result/timing.hpp>
#include <shiftback/solver/ifpack2_inverse.hpp>

namespace shiftback {
namespace {

/// The rows from the pin to the dropped one move down by one, to make room for the pin's.
BandMatrix pinned(const BandMatrix& matrix, Pin pin) {
  BandMatrix result(matrix.size(), matrix.lower() + 1, matrix.upper());
  for (Index row = 0; row < matrix.size(); ++row) {
    if (row == pin.dropped_row) continue;
    const Index new_row = row >= pin.unknown && row < pin.dropped_row ? row + 1 : row;
    for (Index j = matrix.begin(row); j < matrix.end(row); ++j) result(new_row, j) = matrix(row, j);
  }
  result(pin.unknown, pin.unknown) = 1;
  return result;
}

}  // namespace

BandPreconditioner::BandPreconditioner(Layout layout, BandMatrix k, BandMatrix p,
                                       std::optional<Pin> pin, Factorization factorization)
    : layout_(std::move(layout)),
      p_(std::move(p)),
      pin_(pin),
      by_site_(p_.size()),
      solved_(p_.size()) {
  const Timed timed(Activity::factoring);
  const FlushSubnormals flush;
  const auto invert = factorization == Factorization::band ? band_inverse : ifpack2_inverse;
  if (pin_) {
    const Index row = pin_->dropped_row;
    dropped_begin_ = k.begin(row);
    for (Index j = k.begin(row); j < k.end(row); ++j) dropped_row_.push_back(k(row, j));
    k = pinned(k, *pin_);
  }
  pinned_inverse_ = invert(k);
  if (pin_) respond(Vector(p_.size()), 1, to_pin_);
}

void BandPreconditioner::respond(ConstSpan right_side, double pinned_value,
                                 Response& response) const {
  const Timed timed(Activity::preconditioning);
  const FlushSubnormals flush;
  layout_.interleave(right_side, by_site_);
  if (pin_) {
    response.defect = -by_site_[pin_->dropped_row];
    std::shift_right(by_site_.begin() + pin_->unknown, by_site_.begin() + pin_->dropped_row + 1, 1);
    by_site_[pin_->unknown] = pinned_value;
  }
  pinned_inverse_(by_site_, solved_);
  if (pin_) response.defect += dot(dropped_row_, ConstSpan(solved_).subspan(dropped_begin_));
  p_.multiply(solved_, by_site_);
  response.state.resize(p_.size());
  layout_.deinterleave(by_site_, response.state);
}

LinearMap BandPreconditioner::inverse(std::vector<Border> borders) const {
  const Index size = p_.size();
  const Index count = std::ssize(borders);

  // The solution is the response to the right side, less multiples of the responses to the columns
  // and to the pin. The rows of the borders and the dropped row give those multiples.
  std::vector<Response> responses(count);
  for (Index j = 0; j < count; ++j) respond(borders[j].column, 0, responses[j]);
  if (pin_) responses.push_back(to_pin_);
  DenseMatrix<double> small(std::ssize(responses));
  for (Index j = 0; j < small.size(); ++j) {
    for (Index i = 0; i < count; ++i) {
      small(i, j) = dot(responses[j].state, borders[i].row);
      if (j < count) small(i, j) -= borders[i].row[size + j];
    }
    if (pin_) small(count, j) = responses[j].defect;
  }

  return [this, size, count, borders = std::move(borders), responses = std::move(responses),
          small = std::move(small), base = Response()](ConstSpan in, Span out) mutable {
    respond(in.first(size), 0, base);
    Vector mismatch(small.size(), base.defect);
    for (Index i = 0; i < count; ++i) mismatch[i] = dot(base.state, borders[i].row) - in[size + i];
    const Vector multiples = solve_dense(small, std::move(mismatch));
    std::ranges::copy(base.state, out.begin());
    for (Index j = 0; j < small.size(); ++j) add_scaled(out, -multiples[j], responses[j].state);
    std::copy_n(multiples.begin(), count, out.begin() + size);
  };
}

}  // namespace shiftback
