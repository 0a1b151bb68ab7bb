#pragma once

#include <shiftback/algebra/kernels.hpp>
#include <shiftback/parallel/space.hpp>

#include <Teuchos_SerialDenseMatrix.hpp>

#include <memory>
#include <ostream>
#include <random>

namespace shiftback {

/// Vectors of a Space behind the multivector interface that Belos and Anasazi each declare.
/// A column gets its memory when first used, so a long Krylov basis costs only what is filled.
///
/// `Self` is the final class; it adds the methods in which the two interfaces differ.
template <class Interface, class Self>
class Columns : public Interface {
 public:
  using Matrix = Teuchos::SerialDenseMatrix<int, double>;

  Columns(Space space, Index length, int count) : space_(space), length_(length), columns_(count) {
    for (auto& column : columns_) column = std::make_shared<Vector>();
  }

  static const Self& of(const Interface& other) { return static_cast<const Self&>(other); }

  const Space& space() const { return space_; }

  Span operator[](int j) const {
    columns_[j]->resize(length_);
    return *columns_[j];
  }

  Interface* Clone(int count) const override { return new Self(space_, length_, count); }

  Interface* CloneCopy() const override { return CloneCopy(all()); }

  Interface* CloneCopy(const std::vector<int>& index) const override {
    Self* copy = view(index);
    for (auto& column : copy->columns_) column = std::make_shared<Vector>(*column);
    return copy;
  }

  Interface* CloneViewNonConst(const std::vector<int>& index) override { return view(index); }
  const Interface* CloneView(const std::vector<int>& index) const override { return view(index); }

  std::ptrdiff_t GetGlobalLength() const override { return space_.whole_length(length_); }
  int GetNumberVecs() const override { return static_cast<int>(columns_.size()); }

  void MvTimesMatAddMv(double alpha, const Interface& a, const Matrix& b, double beta) override {
    if (beta == 0) {
      MvInit(0);
    } else if (beta != 1) {
      MvScale(beta);
    }
    std::vector<kernels::Term> terms(b.numRows());
    for (int j = 0; j < GetNumberVecs(); ++j) {
      for (int k = 0; k < b.numRows(); ++k) terms[k] = {alpha * b(k, j), of(a)[k].data()};
      kernels::add_terms(terms, (*this)[j].data(), length_);
    }
  }

  void MvAddMv(double alpha, const Interface& a, double beta, const Interface& b) override {
    for (int j = 0; j < GetNumberVecs(); ++j) {
      kernels::combine(alpha, of(a)[j].data(), beta, of(b)[j].data(), (*this)[j].data(), length_);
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
        products(k, j) = alpha * dot(space_.share(of(a)[k]), (*this)[j]);
      space_.ranks().add_up(Span(products[j], a.GetNumberVecs()));
    }
  }

  void MvDot(const Interface& a, Vector& products) const override {
    for (int j = 0; j < GetNumberVecs(); ++j) products[j] = space_.dot(of(a)[j], (*this)[j]);
  }

  void SetBlock(const Interface& a, const std::vector<int>& index) override {
    for (int k = 0; k < std::ssize(index); ++k) *columns_[index[k]] = *of(a).columns_[k];
  }

  /// From the end, so that the entries which all ranks hold get the same numbers.
  void MvRandom() override {
    static thread_local std::mt19937 seeds;
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (int j = 0; j < GetNumberVecs(); ++j) {
      std::mt19937 generator(seeds());
      const Span column = (*this)[j];
      std::generate(column.rbegin(), column.rend(), [&] { return uniform(generator); });
    }
  }

  void MvInit(double value) override {
    for (auto& column : columns_)
      column->assign(value == 0 && column->empty() ? 0 : length_, value);
  }

  void MvPrint(std::ostream& out) const override { out << length_ << " x " << columns_.size(); }

 protected:
  void two_norms(Vector& norms) const {
    for (int j = 0; j < GetNumberVecs(); ++j) norms[j] = space_.norm((*this)[j]);
  }

 private:
  std::vector<int> all() const {
    std::vector<int> index(columns_.size());
    std::iota(index.begin(), index.end(), 0);
    return index;
  }

  Self* view(const std::vector<int>& index) const {
    auto* part = new Self(space_, length_, 0);
    for (const int j : index) part->columns_.push_back(columns_[j]);
    return part;
  }

  Space space_;
  Index length_;
  std::vector<std::shared_ptr<Vector>> columns_;
};

}  // namespace shiftback
