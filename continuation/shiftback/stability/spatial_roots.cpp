#include <shiftback/stability/spatial_roots.hpp>

namespace shiftback {

using Matrix = DenseMatrix<Complex>;

SpatialRoots::SpatialRoots(UniformPde pde, double length, double rate)
    : given_(std::move(pde)),
      pde_(given_),
      size_(pde_.size()),
      length_(length),
      rate_(rate),
      a_{Matrix(size_), Matrix(size_), Matrix(size_)} {
  // With a trace of diffusion a local field has two roots like any other, whichever way it is
  // carried, so the gap always lies after the first half of the roots.
  is_local_ = largest_diffusion() == 0;
  const double trace = 1e-5 * (is_local_ ? length * length * rate : largest_diffusion());
  for (Index f = 0; f < size_; ++f) pde_.a[2](f, f) = std::max(pde_.diffusion(f), trace);
  for (std::size_t power = 0; power < 3; ++power)
    std::copy_n(pde_.a[power].data(), size_ * size_, a_[power].data());
}

double SpatialRoots::largest_diffusion() const {
  double largest = 0;
  for (Index f = 0; f < size_; ++f) largest = std::max(largest, pde_.diffusion(f));
  return largest;
}

/// Local fields alone would gain from any weight, however steep. They get that of a typical
/// diffusing one.
double SpatialRoots::charge_on_weight() const {
  return is_local_ ? length_ * length_ * rate_ : 1e-4 * largest_diffusion();
}

/// The QZ method does not balance, so it gets the problem without units.
std::vector<Complex> SpatialRoots::roots_of(Pencil pencil) const {
  double factor = 1 / rate_;
  for (Matrix& matrix : pencil) {
    for (Complex& entry : matrix.entries()) entry *= factor;
    factor /= length_;
  }
  auto roots = quadratic_eigenvalues(pencil);
  for (Complex& nu : roots) nu /= length_;
  return roots;
}

std::pair<Complex, Complex> SpatialRoots::middle_roots(Complex rate) const {
  auto pencil = a_;
  for (Index f = 0; f < size_; ++f) pencil[0](f, f) -= rate;
  auto roots = roots_of(std::move(pencil));
  if (std::ssize(roots) < 2 * size_) return {0, 0};
  std::ranges::sort(roots, {}, [](Complex nu) { return nu.real(); });
  return {roots[size_ - 1], roots[size_]};
}

std::pair<double, double> SpatialRoots::gap(Complex rate) const {
  const auto [low, high] = middle_roots(rate);
  return {low.real(), high.real()};
}

std::optional<SpatialRoots::Closing> SpatialRoots::closing_near(Complex rate, double split) const {
  // The square of the difference is analytic in the rate, also at a branch point.
  Complex nu;
  const auto mismatch = [&](Complex at) {
    const auto [low, high] = middle_roots(at);
    nu = low.imag() < high.imag() ? low : high;
    return (high - low) * (high - low) + split * split;
  };
  Complex before = rate + 1e-4 * rate_;
  Complex mismatch_before = mismatch(before);
  for (int step = 0; step < 12; ++step) {
    const Complex mismatch_now = mismatch(rate);
    const Complex change = mismatch_now * (rate - before) / (mismatch_now - mismatch_before);
    if (std::abs(change) <= 1e-8 * rate_) return Closing{rate, nu};
    if (!std::isfinite(std::abs(change))) break;
    before = rate;
    mismatch_before = mismatch_now;
    rate -= change;
  }
  return std::nullopt;
}

Complex SpatialRoots::shared_rate(Complex nu, Complex other) const {
  const auto others = rates(other);
  return std::ranges::min(rates(nu), {},
                          [&](Complex rate) { return std::abs(nearest(others, rate) - rate); });
}

std::vector<SpatialRoots::Closing> SpatialRoots::closings(double split, double largest) const {
  // A(nu) and B(nu) = A(nu + i split) share an eigenvalue where A x I - I x B is singular, which is
  // a quadratic eigenvalue problem for nu (Rademacher, Sandstede and Scheel).
  const Complex offset(0, split);
  Pencil b{pde_.symbol(offset), a_[1], a_[2]};
  Pencil pencil{Matrix(size_ * size_), Matrix(size_ * size_), Matrix(size_ * size_)};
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
  for (const Complex nu : roots_of(std::move(pencil))) {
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
