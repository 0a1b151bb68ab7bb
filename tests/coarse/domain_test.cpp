#include "support/problems.hpp"

#include <shiftback/coarse/tiled_stepper.hpp>

#include <gmock/gmock.h>

namespace shiftback {
namespace {

TEST(Domain, ContinuesEachFieldAsItsEndsSay) {
  const Layout layout{{3, 1}, {{"u"}, {"v", false}}};
  const auto domain = Domain::open({{.right = Ghost::odd_about(4)}, {.left = Ghost::fixed(9)}});
  Vector extended(14);
  domain.extend(layout, Vector{1, 2, 3, 5, 6, 7}, {-2, 7}, extended);
  EXPECT_THAT(extended, testing::ElementsAre(2, 1, 1, 2, 3, 5, 6, 9, 9, 5, 6, 7, 7, 6));
  domain.of_perturbations().extend(layout, Vector{1, 2, 3, 5, 6, 7}, {-2, 7}, extended);
  EXPECT_THAT(extended, testing::ElementsAre(2, 1, 1, 2, 3, -3, -2, 0, 0, 5, 6, 7, 7, 6));
}

TEST(Domain, AFoldedMatrixActsAsTheWholeDoesOnExtendedPerturbations) {
  Random random(51);
  const Layout layout{{12, 1}, {{"u"}, {"v"}}};
  const Stretch sites{-4, 20};
  const Layout longer{{sites.count, 1}, layout.fields};
  const auto product = [](const Layout& on, const BandMatrix& matrix, ConstSpan state) {
    Vector in(on.size());
    Vector out(on.size());
    on.interleave(state, in);
    matrix.multiply(in, out);
    on.deinterleave(out, in);
    return in;
  };
  const std::array ghosts{Ghost::mirror(), Ghost::fixed(1), Ghost::odd_about(2)};
  const auto any = [&] { return ghosts.at(random.whole(0, 2)); };
  for (int trial = 0; trial < 20; ++trial) {
    const auto domain = Domain::open({{any(), any()}, {any(), any()}});
    BandMatrix matrix(longer.size(), 3, 3);
    for (Index i = 0; i < matrix.size(); ++i) {
      for (Index j = matrix.begin(i); j < matrix.end(i); ++j)
        matrix(i, j) = std::abs(i / 2 - j / 2) <= 1 ? random.real(-1, 1) : 0;
    }
    const Vector state = random.vector(layout.size());
    Vector extended(longer.size());
    domain.of_perturbations().extend(layout, state, sites, extended);
    const Vector whole = product(longer, matrix, extended);
    const Vector folded = product(layout, domain.fold(layout, sites, matrix), state);
    for (Index i = 0; i < layout.grid.sites; ++i) {
      EXPECT_THAT(
          layout.values_at(folded, i),
          testing::Pointwise(testing::DoubleNear(1e-14), longer.values_at(whole, i - sites.first)));
    }
  }
}

TEST(TiledStepper, GivesTheStepOfALongerLattice) {
  Random random(52);
  for (int trial = 0; trial < 10; ++trial) {
    Case given = random_case(random);
    given.model.grid.sites = 300;
    const auto stepper = stepper_of(given);
    const Index sites = random.whole(301, 900);
    const auto longer = stepper->on_sites(sites);
    const Vector before = random.vector(longer->layout().size(), 0, 0.1);
    Vector expected(before.size());
    Vector found(before.size());
    longer->advance(given.parameters, before, expected);
    tiled_stepper(*stepper, sites, stepper->reach())->advance(given.parameters, before, found);
    EXPECT_LT(max_norm(difference(found, expected)), 1e-14);
  }
}

}  // namespace
}  // namespace shiftback
