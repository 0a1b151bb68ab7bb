#include "support/invasion.hpp"
#include "support/random.hpp"

#include <shiftback/solver/band_preconditioner.hpp>
#include <shiftback/solver/borders.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

void expect_bordered_solution(const LinearisedInvasion& invasion, Factorization factorization,
                              Random& random) {
  const Layout& layout = invasion.layout;
  const Index sites = layout.grid.sites;
  const BandMatrix k = invasion.matrix();
  BandMatrix twice(sites, 0, 0);
  for (Index i = 0; i < sites; ++i) twice(i, i) = 2;
  std::vector<Border> borders{{Vector(sites), Vector(sites + 2)},
                              {random.vector(sites), random.vector(sites + 2)}};
  borders[0].column[invasion.pin().dropped_row] = 1;
  borders[0].row[invasion.pin().unknown] = 1;

  const BandPreconditioner preconditioner(layout, k, twice, invasion.pin(), factorization);
  const Vector right_side = random.vector(sites + 2);
  Vector solution(sites + 2);
  preconditioner.inverse(borders)(right_side, solution);
  Vector product(sites + 2);
  bordered(
      layout.space(),
      [&](ConstSpan in, Span out) {
        k.multiply(in, out);
        scale(out, 0.5);
      },
      borders)(solution, product);
  EXPECT_LT(max_norm(difference(product, right_side)), 1e-9) << sites << " " << invasion.direction;
}

TEST(BandPreconditioner, SolvesBorderedSystemsAtEveryLengthInBothDirections) {
  Random random(11);
  for (const auto factorization : {Factorization::band, Factorization::ifpack2}) {
    for (const Index sites : {200, 600, 4000}) {
      for (const Index direction : {1, -1})
        expect_bordered_solution({{{sites, 0.05}, {{"u"}}}, direction}, factorization, random);
    }
  }
}

}  // namespace
}  // namespace shiftback
