#include <shiftback/solver/band_solver.hpp>

#include <shiftback/solver/ifpack2_elimination.hpp>

namespace shiftback {

BandSolver::BandSolver(Layout layout, const BandRows& matrix, std::optional<Pin> pin,
                       Factorization factorization)
    : layout_(std::move(layout)),
      equations_(layout_, matrix, pin),
      couplings_(equations_.couplings(matrix)),
      message_(equations_.seam_width() + 1),
      seams_((layout_.ranks().count() + 1) * equations_.seam_width()) {
  if (const auto dropped = equations_.dropped_row()) {
    matrix.for_entries(equations_.offset() + *dropped, [&](Index column, double value) {
      if (value != 0) dropped_row_.emplace_back(column, value);
    });
  }
  values_.reserve(layout_.size() + 1);
  Vector left;
  layout_.ranks().on_each([&] { left = eliminate(matrix, factorization); });
  sign_ = equations_.is_odd_order() ? -inner_->sign() : inner_->sign();
  if (layout_.ranks().count() > 1) factor_seams(std::move(left));
}

double BandSolver::add_seams(double factor, ConstSpan seams, Span values) const {
  Index from = equations_.count();
  for (const auto& [equation, unknown, value] : couplings_) {
    if (seams[unknown] == 0) continue;
    from_seams_[equation] += value * seams[unknown];
    from = std::min(from, equation);
  }
  if (from == equations_.count()) return 0;
  const Span touched = Span(from_seams_).subspan(inner_->forward(from_seams_, from));
  const Span target = values.last(std::min(values.size(), touched.size()));
  add_scaled(target, factor, touched.last(target.size()));
  const double largest = max_norm(touched);
  std::ranges::fill(touched, 0.0);
  return largest;
}

Vector BandSolver::eliminate(const BandRows& matrix, Factorization factorization) {
  const TallBand band = equations_.inner_band(matrix);
  inner_ = factorization == Factorization::band
               ? band_lu(band)
               : ifpack2_elimination(band, equations_.spare_equations());
  if (layout_.ranks().count() == 1) return {};

  from_seams_.resize(band.rows);
  const Index width = 2 * equations_.seam_width();
  const Index count = band.rows - band.columns;
  Vector left(count * width);
  const auto condense = [&] {
    double largest = 0;
    for (Index unknown = 0; unknown < width; ++unknown) {
      Vector unit(width);
      unit[unknown] = 1;
      Vector column(count);
      largest = std::max(add_seams(1, unit, column), largest);
      for (Index k = 0; k < count; ++k) left[k * width + unknown] = column[k];
    }
    return largest;
  };

  // Between two seams, pivoting can let the coupling to the first grow exponentially.
  // That is rare, and LU is faster than QR and keeps the digits of a tiny tail.
  double given = 0;
  for (const auto& coupling : couplings_) given = std::max(given, std::abs(coupling.value));
  const bool has_grown = !(condense() <= 1e4 * given);
  if (has_grown && equations_.has_two_seams() && factorization == Factorization::band) {
    inner_ = band_qr(band);
    condense();
  }
  return left;
}

void BandSolver::factor_seams(Vector own_equations) {
  const Ranks& ranks = layout_.ranks();
  const Index width = equations_.seam_width();
  const double own_count = static_cast<double>(equations_.count() - equations_.inner_count());
  for (const double count : ranks.gathered({&own_count, 1}))
    left_over_.push_back(static_cast<Index>(count));

  own_equations.resize(message_.size() * 2 * width);
  const ConstSpan all = ranks.gathered(own_equations);
  BandMatrix matrix((ranks.count() - 1) * width, 2 * width, 2 * width);
  Index row = 0;
  for (Index rank = 0; rank < ranks.count(); ++rank) {
    for (Index k = 0; k < left_over_[rank]; ++k, ++row) {
      const ConstSpan entries = all.subspan(rank * own_equations.size() + k * 2 * width, 2 * width);
      for (Index j = 0; j < 2 * width; ++j) {
        if (entries[j] != 0) matrix(row, (rank - 1) * width + j) = entries[j];
      }
    }
  }
  seam_inverse_ = band_inverse(matrix);
  seam_right_side_.resize(matrix.size());

  // The seams' unknowns and equations of earlier ranks move behind the inner ones of this.
  const Index passing =
      std::reduce(left_over_.begin(), left_over_.begin() + ranks.rank(), ranks.rank() * width);
  const double own_sign = passing * equations_.inner_count() % 2 == 0 ? sign_ : -sign_;
  sign_ = seam_inverse_.sign;
  for (const double sign : ranks.gathered({&own_sign, 1})) sign_ *= static_cast<int>(sign);
}

void BandSolver::solve_seams(Span values) const {
  std::ranges::copy(values.subspan(equations_.inner_count()), message_.begin());
  const ConstSpan all = layout_.ranks().gathered(message_);
  auto next = seam_right_side_.begin();
  for (std::size_t rank = 0; rank < left_over_.size(); ++rank)
    next = std::copy_n(&all[rank * message_.size()], left_over_[rank], next);
  seam_inverse_(seam_right_side_,
                Span(seams_).subspan(equations_.seam_width(), seam_right_side_.size()));
}

double BandSolver::solve(ConstSpan right_side, double pinned_value, Span solution) const {
  values_.resize(layout_.size());
  layout_.interleave(right_side, values_);
  const auto dropped = equations_.dropped_row();
  const double wanted = dropped ? values_[*dropped] : 0;
  equations_.arrange(values_, pinned_value);

  const Index width = equations_.seam_width();
  const ConstSpan own_seams = ConstSpan(seams_).subspan(layout_.ranks().rank() * width, 2 * width);
  inner_->forward(values_, 0);
  if (seam_inverse_) {
    solve_seams(values_);
    add_seams(-1, own_seams, values_);
  }
  inner_->backward(values_);
  equations_.place(ConstSpan(values_).first(equations_.inner_count()), own_seams, solution);
  double defect = -wanted;
  for (const auto& [column, value] : dropped_row_) defect += value * solution[column];
  return defect;
}

}  // namespace shiftback
