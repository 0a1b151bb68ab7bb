#include <shiftback/solver/ring_solver.hpp>

#include <shiftback/solver/ifpack2_elimination.hpp>

namespace shiftback {

RingSolver::RingSolver(const Layout& layout, const BandRows& matrix, Factorization factorization)
    : fields_(layout.field_count()), sites_(layout.grid.sites), values_(layout.size()) {
  const Index size = layout.size();
  std::vector<Index> places(size);
  std::vector<Index> rows(size);
  for (Index k = 0; k < size; ++k) {
    places[k] = place_of(k / fields_) + k % fields_;
    rows[places[k]] = k;
  }
  const Index reach = std::max(matrix.lower(), matrix.upper());
  const Index half = std::min((2 * ((reach + fields_ - 1) / fields_) + 1) * fields_ - 1, size - 1);
  const TallBand band{size, size, half, half, [&](Index place, double* entries) {
                        std::fill_n(entries, 2 * half + 1, 0.0);
                        matrix.for_entries(rows[place], [&](Index column, double value) {
                          if (value == 0) return;
                          if (column < 0 || column >= size) column = wrapped(column, size).first;
                          entries[half + places[column] - place] += value;
                        });
                      }};
  factors_ = factorization == Factorization::band ? band_lu(band) : ifpack2_elimination(band, {});
}

void RingSolver::solve(ConstSpan right_side, Span solution) const {
  for (Index f = 0; f < fields_; ++f) {
    for (Index site = 0; site < sites_; ++site)
      values_[place_of(site) + f] = right_side[f * sites_ + site];
  }
  factors_->forward(values_, 0);
  factors_->backward(values_);
  for (Index site = 0; site < sites_; ++site) {
    for (Index f = 0; f < fields_; ++f) solution[site * fields_ + f] = values_[place_of(site) + f];
  }
}

}  // namespace shiftback
