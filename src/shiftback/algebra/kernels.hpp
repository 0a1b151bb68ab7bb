#pragma once

#include <shiftback/algebra/vector.hpp>

/// The loops that the time goes into. Each is compiled for several instruction sets, and runs with
/// the widest that the processor has. A result may be one of the operands, but not overlap one.
namespace shiftback::kernels {

/// Of the set in use, such as "AVX2".
const char* instruction_set();

// result[i] = a[i] (operation) b[i]; those of one operand ignore b.
void add(const double* a, const double* b, double* result, Index count);
void subtract(const double* a, const double* b, double* result, Index count);
void multiply(const double* a, const double* b, double* result, Index count);
void divide(const double* a, const double* b, double* result, Index count);
void absolute(const double* a, const double* b, double* result, Index count);
void sign(const double* a, const double* b, double* result, Index count);
void exponential(const double* a, const double* b, double* result, Index count);

/// A product that is zero if either factor is, whatever the other.
void multiply_or_zero(const double* a, const double* b, double* result, Index count);

/// result += a b
void multiply_add(const double* a, const double* b, double* result, Index count);

/// result = factor (a - b)
void scaled_difference(double factor, const double* a, const double* b, double* result,
                       Index count);

/// result = factor a
void scale(double factor, const double* a, double* result, Index count);

/// result = alpha a + beta b
void combine(double alpha, const double* a, double beta, const double* b, double* result,
             Index count);

/// factor a
struct Term {
  double factor;
  const double* a;
};

/// result += all the terms
void add_terms(std::span<const Term> terms, double* result, Index count);

/// factor a b
struct Product {
  double factor;
  const double* a;
  const double* b;  ///< null for 1
};

/// result = the sum of the products. It also fetches into the cache what lies `upcoming` entries
/// beyond each b, which need not exist.
void sum_products(std::span<const Product> products, double* result, Index count, Index upcoming);

/// result[i] = the sum over k of weights[k] a[i + k]; it must not be a.
void correlate(ConstSpan weights, const double* a, double* result, Index count);

double dot(const double* a, const double* b, Index count);
double weighted_dot(const double* weights, const double* a, const double* b, Index count);

/// NaN if any entry is.
double largest_magnitude(const double* a, Index count);

struct Extremes {
  double min;
  double max;
  double step;  ///< the largest distance between neighbours
};

/// Of at least one entry.
Extremes extremes(const double* a, Index count);

// These two are for short rows, and go on to the end of a cache line of 8 entries.

/// result = factor a
void scale_lines(double factor, const double* a, double* result, Index count);

/// rows[r][k - 1] = rows[r][k] - multipliers[r] pivot[k], for k from 1 to `count`.
void eliminate(const double* pivot, const double* multipliers, std::span<double* const> rows,
               Index count);

}  // namespace shiftback::kernels
