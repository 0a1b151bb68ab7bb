#pragma once

#include <shiftback/algebra/vector.hpp>

#include <NOX_Abstract_Vector.H>
#include <NOX_Random.H>

namespace shiftback {

/// A plain array as NOX wants it.
class NoxVector : public NOX::Abstract::Vector {
 public:
  using Base = NOX::Abstract::Vector;

  explicit NoxVector(ConstSpan values) : values_(values.begin(), values.end()) {}
  explicit NoxVector(std::size_t length) : values_(length) {}
  NoxVector(const NoxVector&) = default;
  NoxVector& operator=(const NoxVector& other) {
    if (this != &other) values_ = other.values_;
    return *this;
  }

  static ConstSpan of(const Base& vector) { return dynamic_cast<const NoxVector&>(vector).values_; }

  NoxVector& assign(ConstSpan values) {
    return set_each([&](std::size_t i) { return values[i]; });
  }

  // NOLINTNEXTLINE(misc-unconventional-assign-operator): NOX declares it so
  Base& operator=(const Base& y) override { return assign(of(y)); }

  Base& init(double value) override {
    return set_each([=](std::size_t) { return value; });
  }

  Base& random(bool use_seed, int seed) override {
    if (use_seed) NOX::Random::setSeed(seed);
    return set_each([](std::size_t) { return NOX::Random::number(); });
  }

  Base& abs(const Base& y) override {
    return set_each([y = of(y)](std::size_t i) { return std::abs(y[i]); });
  }

  Base& reciprocal(const Base& y) override {
    return set_each([y = of(y)](std::size_t i) { return 1 / y[i]; });
  }

  Base& scale(double factor) override {
    return set_each([&](std::size_t i) { return factor * values_[i]; });
  }

  Base& scale(const Base& a) override {
    return set_each([this, a = of(a)](std::size_t i) { return a[i] * values_[i]; });
  }

  Base& update(double alpha, const Base& a, double gamma) override {
    return update(alpha, a, 0, a, gamma);
  }

  Base& update(double alpha, const Base& a, double beta, const Base& b, double gamma) override {
    return set_each([&, a = of(a), b = of(b)](std::size_t i) {
      return alpha * a[i] + beta * b[i] + (gamma == 0 ? 0 : gamma * values_[i]);
    });
  }

  Teuchos::RCP<Base> clone(NOX::CopyType /*type*/) const override {
    return Teuchos::rcp(new NoxVector(*this));
  }

  double norm(NormType type) const override {
    if (type == TwoNorm) return shiftback::norm(values_);
    if (type == MaxNorm) return max_norm(values_);
    return std::accumulate(values_.begin(), values_.end(), 0.0,
                           [](double sum, double entry) { return sum + std::abs(entry); });
  }

  double norm(const Base& weights) const override {
    NoxVector weighted = *this;
    return std::sqrt(innerProduct(weighted.scale(weights)));
  }

  double innerProduct(const Base& y) const override { return dot(values_, of(y)); }
  NOX::size_type length() const override { return std::ssize(values_); }

 private:
  template <class Entry>
  NoxVector& set_each(Entry entry) {
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i] = entry(i);
    return *this;
  }

  shiftback::Vector values_;
};

}  // namespace shiftback
