#pragma once

#include <shiftback/algebra/vector.hpp>

namespace shiftback {

/// The mean of a series of vectors whose neighbours are correlated, with its standard error. It
/// keeps only the sums over a few dozen batches, and leaves out the first sixth as a transient.
class BatchMeans {
 public:
  /// The count of samples from which the others work.
  static constexpr long fewest_samples = 24;

  void add(ConstSpan sample);
  long count() const { return count_; }

  /// Whether the latest sample has completed a batch, and so changed the results.
  bool has_news() const { return count_ >= fewest_samples && count_ % batch_size_ == 0; }

  Vector mean() const;
  double mean(Index entry) const;
  double error(Index entry) const;

  /// How far the means of the two halves lie apart, over what chance would give.
  double drift(Index entry) const;

 private:
  Vector series(Index entry) const;

  std::vector<Vector> sums_;
  long count_ = 0;
  long batch_size_ = 1;
};

}  // namespace shiftback
