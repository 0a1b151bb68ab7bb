#include <shiftback/sampling/batch_means.hpp>

#include <numeric>

namespace shiftback {
namespace {

constexpr std::size_t most_batches = 2 * BatchMeans::fewest_samples;

double mean_of(ConstSpan values) {
  return std::reduce(values.begin(), values.end()) / values.size();
}

}  // namespace

void BatchMeans::add(ConstSpan sample) {
  if (count_ % batch_size_ == 0 && sums_.size() == most_batches) {
    for (std::size_t k = 0; k < most_batches / 2; ++k) {
      add_scaled(sums_[2 * k], 1, sums_[2 * k + 1]);
      sums_[k].swap(sums_[2 * k]);
    }
    sums_.resize(most_batches / 2);
    batch_size_ *= 2;
  }
  if (count_++ % batch_size_ == 0) sums_.emplace_back(sample.size());
  add_scaled(sums_.back(), 1, sample);
}

Vector BatchMeans::series(Index entry) const {
  const long whole = count_ / batch_size_;
  Vector means;
  for (long k = whole / 6; k < whole; ++k) means.push_back(sums_[k][entry] / batch_size_);
  return means;
}

double BatchMeans::mean(Index entry) const { return mean_of(series(entry)); }

Vector BatchMeans::mean() const {
  Vector means(sums_.front().size());
  for (Index entry = 0; entry < std::ssize(means); ++entry) means[entry] = mean(entry);
  return means;
}

double BatchMeans::error(Index entry) const {
  // A mode that outlasts a batch ties it to the next, and the error grows as for a first-order
  // autoregression.
  constexpr double most_correlation = 0.9;
  Vector values = series(entry);
  const double mean = mean_of(values);
  for (double& value : values) value -= mean;
  const double squares = dot(values, values);
  if (squares == 0) return 0;
  const auto count = static_cast<double>(values.size());
  const double correlation =
      std::clamp(dot(ConstSpan(values).subspan(1), values) / squares, 0.0, most_correlation);
  return std::sqrt(squares / (count - 1) / count * (1 + correlation) / (1 - correlation));
}

double BatchMeans::drift(Index entry) const {
  const Vector values = series(entry);
  const std::size_t half = values.size() / 2;
  // The steps between neighbours show the noise, and hardly any of a drift.
  const Vector steps =
      difference(ConstSpan(values).subspan(1), ConstSpan(values).first(values.size() - 1));
  const double chance = std::sqrt(dot(steps, steps) / steps.size() / half);
  const double gap = mean_of(ConstSpan(values).last(half)) - mean_of(ConstSpan(values).first(half));
  // An entry that is held still drifts by its rounding.
  constexpr double rounding = 1e-10;
  return chance > 0 ? std::abs(gap) / (chance + rounding * max_norm(values)) : 0;
}

}  // namespace shiftback
