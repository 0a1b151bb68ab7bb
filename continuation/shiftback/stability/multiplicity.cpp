#include <shiftback/stability/multiplicity.hpp>

namespace shiftback {
namespace {

/// Of the scale of rates.
constexpr double next_to_axis = 1e-3;

/// An eigenfunction that has less than this share outside the known ones is none of its own.
constexpr double least_new_share = 0.01;

/// Makes the function of `value` normal to those of the same eigenvalue, and returns the share that
/// was left of it. Its residual grows accordingly.
double set_apart(const Space& space, const std::vector<Eigenvalue>& known, double resolution,
                 Eigenvalue& value) {
  for (const Eigenvalue& other : known) {
    if (std::abs(other.rate - value.rate) > resolution) continue;
    const Complex share = product_of(space.ranks(), other.function, value.function);
    for (std::size_t i = 0; i < value.function.size(); ++i)
      value.function[i] -= share * other.function[i];
    value.residual += other.residual;
  }
  const double left = std::sqrt(product_of(space.ranks(), value.function, value.function).real());
  for (Complex& entry : value.function) entry /= left;
  value.residual /= left;
  return left;
}

void take_upper(Eigenvalue& value) {
  if (value.rate.imag() < 0) value = conjugate_of(std::move(value));
}

}  // namespace

void separate_real_twins(const Space& space, std::vector<Eigenvalue>& found, double resolution) {
  std::vector<Eigenvalue> separate;
  for (Eigenvalue& value : found) {
    if (value.multiplier.imag() == 0 || std::abs(value.rate.imag()) > resolution) {
      separate.push_back(std::move(value));
      continue;
    }
    auto [larger, smaller] = parts_of(value.function);
    if (space.norm(larger) < space.norm(smaller)) std::swap(larger, smaller);
    std::vector<Eigenvalue> twins;
    for (const Vector* part : {&larger, &smaller}) {
      Eigenvalue twin{value.rate.real(),
                      value.multiplier.real(),
                      value.residual,
                      value.kind,
                      {part->begin(), part->end()}};
      set_apart(space, twins, resolution, twin);
      twin.residual = value.residual + std::abs(value.rate.imag());
      twins.push_back(std::move(twin));
    }
    std::ranges::move(twins, std::back_inserter(separate));
  }
  found = std::move(separate);
}

void add_copies(EigenvalueSearch& search, EigenvalueSearch::Region region, int wanted,
                EigenvalueSearch::Survey& survey, Index most_copies, const Stability& so_far) {
  auto& found = survey.eigenvalues;
  const double near = next_to_axis * so_far.rate_scale;
  // In a weight, the slices of the continuum are too ill conditioned to be compared.
  const double from = so_far.far ? std::max(-near, so_far.far->weighted_edge() + near) : -HUGE_VAL;
  const auto matters = [&](const Eigenvalue& value) {
    return value.rate.real() > std::max(from, wanted > 0 ? from : -near);
  };
  if (std::ranges::none_of(found, matters)) return;
  std::vector<Eigenvalue> apart;
  for (Eigenvalue& value : found) {
    take_upper(value);
    if (set_apart(search.space(), apart, so_far.resolution, value) > least_new_share)
      apart.push_back(std::move(value));
  }
  found = std::move(apart);
  for (int seed = 1; seed < most_copies; ++seed) {
    const std::size_t count = found.size();
    auto more = search.survey(region, wanted, {{}, survey.steps, seed}).eigenvalues;
    separate_real_twins(search.space(), more, 10 * so_far.resolution);
    for (Eigenvalue& value : more) {
      take_upper(value);
      const auto is_same = [&](const Eigenvalue& known) {
        return std::abs(known.rate - value.rate) <= so_far.resolution;
      };
      if (value.rate.real() < from || std::ranges::none_of(found, is_same)) continue;
      if (set_apart(search.space(), found, so_far.resolution, value) > least_new_share &&
          value.residual < near)
        found.push_back(std::move(value));
    }
    if (found.size() == count) return;
  }
}

}  // namespace shiftback
