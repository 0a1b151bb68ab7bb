#pragma once

#include <shiftback/algebra/vector.hpp>

#include <Teuchos_SerialDenseMatrix.hpp>

#include <memory>
#include <ostream>
#include <random>

namespace shiftback {

/// Plain columns of numbers behind the multivector interface that Belos and Anasazi each declare.
/// A column gets its memory when first used, so a long Krylov basis costs only what is filled.
///
/// `Self` is the final class; it adds the methods in which the two interfaces differ.
template <class Interface, class Self>
class Columns : public Interface {
 public:
  using Matrix = Teuchos::SerialDenseMatrix<int, double>;

  Columns(Index length, int count) : length_(length), columns_(count) {
    for (auto& column : columns_) column = std::make_shared<Vector>();
  }

  static const Self& of(const Interface& other) { return static_cast<const Self&>(other); }

  Span operator[](int j) const {
    columns_[j]->resize(length_);
    return *columns_[j];
  }

  Interface* Clone(int count) const override { return new Self(length_, count); }

  Interface* CloneCopy() const override { return CloneCopy(all()); }

  Interface* CloneCopy(const std::vector<int>& index) const override {
    Self* copy = view(index);
    for (auto& column : copy->columns_) column = std::make_shared<Vector>(*column);
    return copy;
  }

  Interface* CloneViewNonConst(const std::vector<int>& index) override { return view(index); }
  const Interface* CloneView(const std::vector<int>& index) const override { return view(index); }

  std::ptrdiff_t GetGlobalLength() const override { return length_; }
  int GetNumberVecs() const override { return static_cast<int>(columns_.size()); }

  void MvTimesMatAddMv(double alpha, const Interface& a, const Matrix& b, double beta) override {
    if (beta == 0) {
      MvInit(0);
    } else if (beta != 1) {
      MvScale(beta);
    }
    for (int j = 0; j < GetNumberVecs(); ++j) {
      for (int k = 0; k < b.numRows(); ++k) add_scaled((*this)[j], alpha * b(k, j), of(a)[k]);
    }
  }

  void MvAddMv(double alpha, const Interface& a, double beta, const Interface& b) override {
    for (int j = 0; j < GetNumberVecs(); ++j) {
      std::ranges::transform(of(a)[j], of(b)[j], (*this)[j].begin(),
                             [=](double x, double y) { return alpha * x + beta * y; });
    }
  }

  void MvScale(double factor) override {
    for (int j = 0; j < GetNumberVecs(); ++j) scale((*this)[j], factor);
  }

  void MvScale(const Vector& factors) override {
    for (int j = 0; j < GetNumberVecs(); ++j) scale((*this)[j], factors[j]);
  }

  void MvTransMv(double alpha, const Interface& a, Matrix& products) const override {
    for (int j = 0; j < GetNumberVecs(); ++j) {
      for (int k = 0; k < a.GetNumberVecs(); ++k)
        products(k, j) = alpha * dot(of(a)[k], (*this)[j]);
    }
  }

  void MvDot(const Interface& a, Vector& products) const override {
    for (int j = 0; j < GetNumberVecs(); ++j) products[j] = dot(of(a)[j], (*this)[j]);
  }

  void SetBlock(const Interface& a, const std::vector<int>& index) override {
    for (int k = 0; k < std::ssize(index); ++k) *columns_[index[k]] = *of(a).columns_[k];
  }

  void MvRandom() override {
    static thread_local std::mt19937 generator;
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (int j = 0; j < GetNumberVecs(); ++j) {
      std::ranges::generate((*this)[j], [&] { return uniform(generator); });
    }
  }

  void MvInit(double value) override {
    for (auto& column : columns_)
      column->assign(value == 0 && column->empty() ? 0 : length_, value);
  }

  void MvPrint(std::ostream& out) const override { out << length_ << " x " << columns_.size(); }

 protected:
  void two_norms(Vector& norms) const {
    for (int j = 0; j < GetNumberVecs(); ++j) norms[j] = norm((*this)[j]);
  }

 private:
  std::vector<int> all() const {
    std::vector<int> index(columns_.size());
    std::iota(index.begin(), index.end(), 0);
    return index;
  }

  Self* view(const std::vector<int>& index) const {
    auto* part = new Self(length_, 0);
    for (const int j : index) part->columns_.push_back(columns_[j]);
    return part;
  }

  Index length_;
  std::vector<std::shared_ptr<Vector>> columns_;
};

}  // namespace shiftback
