#include "plain_loop.hpp"

namespace {

/// A constrained run takes the density from `fixed`, and needs no rest population until its end.
template <bool is_constrained>
void sweep(std::size_t sites, double omega, double dt, const double* __restrict fixed,
           const double* __restrict left, double* __restrict rest, const double* __restrict right,
           double* __restrict to_left, double* __restrict to_right) {
  const double keep = 1 - omega;
  const double share = omega / 3;
  const double gain = dt / 3;
  for (std::size_t i = 1; i <= sites; ++i) {
    const double u = is_constrained ? fixed[i - 1] : left[i] + rest[i] + right[i];
    const double even = share * u + gain * u * (1 - u);
    to_left[i - 1] = keep * left[i] + even;
    to_right[i + 1] = keep * right[i] + even;
    if (!is_constrained) rest[i] = keep * rest[i] + even;
  }
  to_right[1] = to_left[0];
  to_left[sites] = to_right[sites + 1];
}

}  // namespace

PlainLoop::PlainLoop(std::size_t sites, double omega, double dt) : omega_(omega), dt_(dt) {
  arrays_.fill(std::vector<double>(sites + 2));
}

void PlainLoop::advance(const std::vector<double>& before, std::vector<double>& after, int runs,
                        int steps) {
  auto& [left, rest, right, next_left, next_right] = arrays_;
  const std::size_t sites = before.size();
  for (std::size_t i = 0; i < sites; ++i) left[i + 1] = right[i + 1] = before[i] * (1.0 / 3);
  for (int step = -runs; step < steps; ++step) {
    for (std::size_t i = 0; step == 0 && i < sites; ++i)
      rest[i + 1] = before[i] - left[i + 1] - right[i + 1];
    (step < 0 ? sweep<true> : sweep<false>)(sites, omega_, dt_, before.data(), left.data(),
                                            rest.data(), right.data(), next_left.data(),
                                            next_right.data());
    left.swap(next_left);
    right.swap(next_right);
  }
  for (std::size_t i = 0; i < sites; ++i) after[i] = left[i + 1] + rest[i + 1] + right[i + 1];
}
