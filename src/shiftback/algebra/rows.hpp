#pragma once

#include <shiftback/algebra/vector.hpp>

#include <memory>
#include <new>

namespace shiftback {

/// Arrays of one length that each start on a cache line, which vector loads are fastest from. They
/// come uninitialised.
class Rows {
 public:
  Rows(Index count, Index length)
      : length_(length),
        // An odd number of lines apart, so that the rows do not compete for the same sets of a
        // cache.
        stride_(((length + per_line - 1) / per_line | 1) * per_line),
        entries_(new (line) double[count * stride_]) {}

  double* operator[](Index row) const { return entries_.get() + row * stride_; }
  Span span(Index row) const { return {(*this)[row], static_cast<std::size_t>(length_)}; }

  Index stride() const { return stride_; }

  static constexpr Index per_line = 8;

 private:
  static constexpr std::align_val_t line{per_line * sizeof(double)};
  struct Release {
    void operator()(double* entries) const { operator delete[](entries, line); }
  };

  Index length_;
  Index stride_;
  std::unique_ptr<double[], Release> entries_;
};

}  // namespace shiftback
