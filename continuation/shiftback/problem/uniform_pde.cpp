#include <shiftback/problem/uniform_pde.hpp>

#include <shiftback/problem/approximate_pde.hpp>

namespace shiftback {

using Matrix = DenseMatrix<Complex>;

UniformPde::UniformPde(const WaveProblem& problem, const Parameters& parameters, ConstSpan values,
                       double speed)
    : size_(problem.layout().field_count()), a_{Matrix(size_), Matrix(size_), Matrix(size_)} {
  const Layout layout = problem.layout().on_window();
  const BandMatrix jacobian = approximate_jacobian(problem, parameters, layout.uniform(values));
  const Index middle = layout.grid.sites / 2;
  for (Index f = 0; f < size_; ++f) {
    const Index row = layout.interleaved(f, middle);
    for (Index column = jacobian.begin(row); column < jacobian.end(row); ++column) {
      const Index site = column / size_;
      const double distance = (site - middle) * layout.grid.dx;
      const double entry = jacobian(row, column);
      a_[0](f, column % size_) += entry;
      a_[1](f, column % size_) += entry * distance;
      if (layout.fields[f].diffuses) a_[2](f, column % size_) += entry * distance * distance / 2;
    }
    a_[1](f, f) += speed;
  }
  // Windows differ, and so does the rounding of their probes.
  for (Matrix& matrix : a_) {
    problem.layout().ranks().agree_on(
        Span(reinterpret_cast<double*>(matrix.data()), 2 * size_ * size_));
  }
  // With a trace of diffusion a local field has two roots like any other, whichever way it is
  // carried, so the gap always lies after the first half of the roots.
  const double trace = 1e-5 * largest_diffusion();
  for (Index f = 0; f < size_; ++f) a_[2](f, f) = std::max(a_[2](f, f).real(), trace);
}

double UniformPde::largest_diffusion() const {
  double largest = 0;
  for (Index f = 0; f < size_; ++f) largest = std::max(largest, a_[2](f, f).real());
  return largest;
}

Matrix UniformPde::symbol(Complex nu) const {
  Matrix sum(size_);
  for (Index j = 0; j < size_; ++j) {
    for (Index i = 0; i < size_; ++i)
      sum(i, j) = a_[0](i, j) + nu * (a_[1](i, j) + nu * a_[2](i, j));
  }
  return sum;
}

std::vector<Complex> UniformPde::rates(Complex nu) const { return eigenvalues(symbol(nu)); }

std::pair<double, double> UniformPde::gap(Complex rate) const {
  auto pencil = a_;
  for (Index f = 0; f < size_; ++f) pencil[0](f, f) -= rate;
  Vector parts;
  for (const Complex nu : quadratic_eigenvalues(pencil)) parts.push_back(nu.real());
  std::ranges::sort(parts);
  if (std::ssize(parts) < 2 * size_) return {0, 0};
  return {parts[size_ - 1], parts[size_]};
}

Complex UniformPde::shared_rate(Complex nu, Complex other) const {
  const auto others = rates(other);
  return std::ranges::min(rates(nu), {},
                          [&](Complex rate) { return std::abs(nearest(others, rate) - rate); });
}

std::vector<UniformPde::Closing> UniformPde::closings(double split, double largest) const {
  // A(nu) and B(nu) = A(nu + i split) share an eigenvalue where A x I - I x B is singular, which is
  // a quadratic eigenvalue problem for nu (Rademacher, Sandstede and Scheel).
  const Complex offset(0, split);
  std::array<Matrix, 3> b{symbol(offset), a_[1], a_[2]};
  std::array<Matrix, 3> pencil{Matrix(size_ * size_), Matrix(size_ * size_), Matrix(size_ * size_)};
  for (Index i = 0; i < size_; ++i) {
    for (Index j = 0; j < size_; ++j) {
      b[1](i, j) += 2.0 * offset * a_[2](i, j);
      for (std::size_t power = 0; power < 3; ++power) {
        for (Index k = 0; k < size_; ++k) {
          pencil[power](i * size_ + k, j * size_ + k) += a_[power](i, j);
          pencil[power](k * size_ + i, k * size_ + j) -= b[power](i, j);
        }
      }
    }
  }
  std::vector<Closing> found;
  for (const Complex nu : quadratic_eigenvalues(pencil)) {
    if (std::abs(nu) >= largest) continue;
    const Complex rate = shared_rate(nu, nu + offset);
    const auto is_conjugate = [&](const Closing& other) {
      return std::abs(other.rate - std::conj(rate)) <= 1e-7 * std::abs(rate);
    };
    if (std::ranges::any_of(found, is_conjugate)) continue;
    const auto [low, high] = gap(rate);
    const double slack = 1e-4 * (std::abs(nu) + split);
    if (std::abs(low - nu.real()) <= slack && std::abs(high - nu.real()) <= slack) {
      found.push_back({rate, nu});
    }
  }
  return found;
}

}  // namespace shiftback
