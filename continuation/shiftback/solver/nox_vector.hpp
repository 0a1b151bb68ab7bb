#pragma once

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/parallel/space.hpp>

#include <NOX_Abstract_Vector.H>
#include <NOX_Random.H>

#include <memory>

namespace shiftback {

/// A vector of a Space as NOX wants it. NOX and LOCA make dozens of copies in each solve and change
/// few of them, so copies share their entries until one is changed.
class NoxVector : public NOX::Abstract::Vector {
 public:
  using Base = NOX::Abstract::Vector;

  NoxVector(Space space, ConstSpan values) : space_(space), size_(std::ssize(values)) {
    assign(values);
  }
  NoxVector(const NoxVector&) = default;
  NoxVector& operator=(const NoxVector& other) {
    if (this != &other) entries_ = other.entries_;
    return *this;
  }

  const Space& space() const { return space_; }

  /// Valid until the vector changes.
  static ConstSpan of(const Base& vector) {
    const auto& own = dynamic_cast<const NoxVector&>(vector);
    return {own.entries_.get(), static_cast<std::size_t>(own.size_)};
  }

  NoxVector& assign(ConstSpan values) {
    return set_each([&](Index i) { return values[i]; });
  }

  /// Right after `assign`, while no copy shares them.
  Span unshared_entries() { return {entries_.get(), static_cast<std::size_t>(size_)}; }

  // NOLINTNEXTLINE(misc-unconventional-assign-operator): NOX declares it so
  Base& operator=(const Base& y) override { return *this = dynamic_cast<const NoxVector&>(y); }

  Base& init(double value) override {
    return set_each([=](Index) { return value; });
  }

  /// From the end, so that the entries which all ranks hold get the same numbers.
  Base& random(bool use_seed, int seed) override {
    if (use_seed) NOX::Random::setSeed(seed);
    set_each([](Index) { return NOX::Random::number(); });
    std::reverse(entries_.get(), entries_.get() + size_);
    return *this;
  }

  Base& abs(const Base& y) override {
    return set_each([y = of(y)](Index i) { return std::abs(y[i]); });
  }

  Base& reciprocal(const Base& y) override {
    return set_each([y = of(y)](Index i) { return 1 / y[i]; });
  }

  Base& scale(double factor) override {
    const double* const old = entries_.get();
    kernels::scale(factor, old, own_entries(), size_);
    return *this;
  }

  Base& scale(const Base& a) override {
    return set_each([old = of(*this), a = of(a)](Index i) { return a[i] * old[i]; });
  }

  Base& update(double alpha, const Base& a, double gamma) override {
    return update(alpha, a, gamma, gamma == 0 ? a : *this, 0);
  }

  Base& update(double alpha, const Base& a, double beta, const Base& b, double gamma) override {
    const ConstSpan first = of(a);
    const ConstSpan second = of(b);
    if (gamma != 0) {
      return set_each([&, old = of(*this)](Index i) {
        return alpha * first[i] + beta * second[i] + gamma * old[i];
      });
    }
    kernels::combine(alpha, first.data(), beta, second.data(), own_entries(), size_);
    return *this;
  }

  Teuchos::RCP<Base> clone(NOX::CopyType /*type*/) const override {
    return Teuchos::rcp(new NoxVector(*this));
  }

  double norm(NormType type) const override {
    if (type == TwoNorm) return space_.norm(of(*this));
    if (type == MaxNorm) return space_.max_norm(of(*this));
    double sum = 0;
    for (const double entry : space_.share(of(*this))) sum += std::abs(entry);
    return space_.ranks().sum(sum);
  }

  double norm(const Base& weights) const override {
    NoxVector weighted = *this;
    return std::sqrt(innerProduct(weighted.scale(weights)));
  }

  double innerProduct(const Base& y) const override { return space_.dot(of(*this), of(y)); }
  NOX::size_type length() const override { return space_.whole_length(size_); }

 private:
  /// To be written over. If they were shared, the old ones live on in the copies.
  double* own_entries() {
    if (entries_.use_count() != 1) entries_.reset(new double[size_]);
    return entries_.get();
  }

  template <class Entry>
  NoxVector& set_each(Entry entry) {
    double* const entries = own_entries();
    for (Index i = 0; i < size_; ++i) entries[i] = entry(i);
    return *this;
  }

  Space space_;
  Index size_;
  std::shared_ptr<double[]> entries_;
};

}  // namespace shiftback
