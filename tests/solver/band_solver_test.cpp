#include "support/invasion.hpp"
#include "support/random.hpp"
#include "support/thread_ranks.hpp"

#include <shiftback/algebra/dense_matrix.hpp>
#include <shiftback/error/error.hpp>
#include <shiftback/solver/band_solver.hpp>

#include <gtest/gtest.h>

namespace shiftback {
namespace {

BandMatrix on_window_of(const Layout& layout, const BandMatrix& whole) {
  const Index first = layout.interleaved(0, layout.window().first);
  BandMatrix part(layout.on_window().size(), whole.lower(), whole.upper());
  for (Index i = 0; i < part.size(); ++i) {
    for (Index j = part.begin(i); j < part.end(i); ++j) part(i, j) = whole(first + i, first + j);
  }
  return part;
}

/// Makes a right side from a solution, and expects each rank to find its part of that again, each
/// entry relative to its `sizes` if there are any. The dropped row gets a wrong right side, which
/// must show as its defect alone.
void expect_solution(int ranks, const Layout& whole, const BandMatrix& matrix,
                     std::optional<Pin> pin, const Vector& exact,
                     Factorization factorization = Factorization::band, const Vector& sizes = {}) {
  Vector by_site(exact.size());
  matrix.multiply(exact, by_site);
  if (pin) by_site[pin->dropped_row] -= 1;
  Vector right_side(exact.size());
  whole.deinterleave(by_site, right_side);
  ThreadRanks::run(ranks, [&](const ThreadRanks& cluster) {
    Layout layout = whole;
    layout.partition = cluster.split(whole.grid.sites, 8);
    const BandSolver solver(layout, on_window_of(layout, matrix), pin, factorization);
    Vector found(layout.on_window().size());
    const double defect =
        solver.solve(layout.space().part_of(right_side), pin ? exact[pin->unknown] : 0, found);
    EXPECT_NEAR(cluster.sum(defect), pin ? 1 : 0, 1e-8);
    const auto own = [&](ConstSpan values, Index first_site) {
      return values.subspan(layout.interleaved(0, layout.own().first - first_site), layout.size());
    };
    Vector errors = difference(own(found, layout.window().first), own(exact, 0));
    if (!sizes.empty())
      std::ranges::transform(errors, own(sizes, 0), errors.begin(), std::divides());
    EXPECT_LT(max_norm(errors), 1e-8)
        << "rank " << cluster.rank() << " of " << ranks << ", factorization "
        << static_cast<int>(factorization) << ", dropped row " << (pin ? pin->dropped_row : -1);
  });
}

TEST(BandSolver, AnyRanksSolveWithAPinAnywhere) {
  Random random(21);
  for (const int ranks : {1, 2, 3, 5}) {
    const Layout layout{{53, 1}, {{"u"}, {"v"}}};
    BandMatrix matrix(layout.size(), random.whole(1, 4), random.whole(1, 4));
    for (Index i = 0; i < matrix.size(); ++i) {
      for (Index j = matrix.begin(i); j < matrix.end(i); ++j) matrix(i, j) = random.real(-1, 1);
      matrix(i, i) += 3;
    }
    expect_solution(ranks, layout, matrix, {}, random.vector(layout.size()));
    for (Index unknown = 0; unknown < layout.size(); ++unknown)
      expect_solution(ranks, layout, matrix, Pin{unknown, unknown}, random.vector(layout.size()));
  }
}

TEST(BandSolver, AnyRanksKnowTheSignOfTheDeterminant) {
  Random random(25);
  for (int draw = 0; draw < 120; ++draw) {
    const Layout whole{{random.whole(50, 57), 1}, std::vector<Field>(random.whole(1, 2))};
    BandMatrix matrix(whole.size(), random.whole(1, 4), random.whole(1, 4));
    DenseMatrix<double> dense(whole.size());
    for (Index i = 0; i < matrix.size(); ++i) {
      for (Index j = matrix.begin(i); j < matrix.end(i); ++j)
        dense(i, j) = matrix(i, j) = random.real(-1, 1);
    }
    std::optional<Pin> pin;
    if (draw % 3 > 0) {
      const Index unknown = random.whole(0, static_cast<int>(whole.size()) - 1);
      const Index wall = draw % 2 * (whole.grid.sites - 1);
      pin = {unknown,
             draw % 3 == 1 ? unknown : whole.interleaved(unknown % whole.field_count(), wall)};
      for (Index j = 0; j < dense.size(); ++j) dense(pin->dropped_row, j) = j == unknown ? 1 : 0;
    }
    const int sign = dense_inverse(dense).sign;
    ThreadRanks::run(1 + draw % 5, [&](const ThreadRanks& cluster) {
      Layout layout = whole;
      layout.partition = cluster.split(whole.grid.sites, 8);
      EXPECT_EQ(BandSolver(layout, on_window_of(layout, matrix), pin, Factorization::band).sign(),
                sign)
          << "draw " << draw;
    });
  }
}

/// With the pin on each unknown in turn, and the row of its field at either wall dropped.
void expect_marches(int ranks, const Layout& layout, Factorization factorization) {
  Random random(22);
  const Index fields = layout.field_count();
  BandMatrix matrix(layout.size(), fields + 1, fields + 2);  // with room to spare
  for (Index unknown = 0; unknown < layout.size(); ++unknown) {
    // A second difference for each field, and all but the pinned one decay.
    const Index pinned = unknown % fields;
    for (Index row = 0; row < layout.size(); ++row) {
      const auto [site, field] = std::div(row, fields);
      matrix(row, row) = field == pinned ? -2 : -3;
      for (const Index side : {-1, 1}) {
        const Index column = layout.interleaved(field, layout.grid.mirrored(site + side));
        matrix(row, column) = column == row ? matrix(row, row) + 1 : 1;
      }
    }
    for (const Index wall : {Index{0}, layout.grid.sites - 1}) {
      expect_solution(ranks, layout, matrix, Pin{unknown, layout.interleaved(pinned, wall)},
                      random.vector(layout.size()), factorization);
    }
  }
}

TEST(BandSolver, AnyRanksMarchFromAPinToEitherWall) {
  for (const auto factorization : {Factorization::band, Factorization::ifpack2}) {
    for (const int ranks : {1, 2, 3, 5}) {
      expect_marches(ranks, {{61, 1}, {{"u"}}}, factorization);
      expect_marches(ranks, {{41, 1}, {{"u"}, {"v"}}}, factorization);
    }
  }
}

TEST(BandSolver, AnyRanksKeepTheDigitsOfALongTailInBothDirections) {
  Random random(24);
  const Layout one{{4000, 0.05}, {{"u"}}};
  const Layout two{one.grid, {{"u"}, {"v"}}};
  for (const LinearisedInvasion& invasion : {LinearisedInvasion{one, 1},
                                             {one, -1},
                                             {two, 1, 0},
                                             {two, -1, 0},
                                             {two, 1, 1},
                                             {two, -1, 1}}) {
    const Layout& layout = invasion.layout;
    Vector exact = random.vector(layout.size());
    Vector sizes(exact.size());
    for (Index k = 0; k < layout.size(); ++k) {
      sizes[k] = 1 / (1 + std::exp(invasion.ahead_of_front(k / layout.field_count())));
      exact[k] *= sizes[k];
    }
    for (const auto factorization : {Factorization::band, Factorization::ifpack2}) {
      for (const int ranks : {1, 2, 3, 5})
        expect_solution(ranks, layout, invasion.matrix(), invasion.pin(), exact, factorization,
                        sizes);
    }
  }
}

TEST(BandSolver, AMiddleRankSurvivesTheGrowthOfPartialPivoting) {
  // Steps of an equation with a growing and a
  // decaying mode, neither of which shows in the diagonal. Each is fixed at the end that suits it.
  const Layout layout{{1200, 1}, {{"u"}, {"v"}}};
  const Index last = layout.size() - 1;
  BandMatrix matrix(layout.size(), 2, 2);
  matrix(0, 0) = matrix(last, last - 1) = matrix(last, last) = 1;
  matrix(0, 1) = -1;
  for (Index row = 1; row < last; ++row) {
    const Index own = row - 1;
    matrix(row, own + 2) = 1;
    matrix(row, own) = -0.95;
    matrix(row, own ^ 1) = -0.3;
  }
  expect_solution(3, layout, matrix, {}, Random(23).vector(layout.size()));
}

TEST(BandSolver, AllRanksHearThatOnesPartIsSingular) {
  const Layout whole{{60, 1}, {{"u"}}};
  BandMatrix matrix(60, 1, 1);
  for (Index i = 0; i < 60; ++i) matrix(i, i) = i == 50 ? 0 : 1;
  ThreadRanks::run(3, [&](const ThreadRanks& cluster) {
    Layout layout = whole;
    layout.partition = cluster.split(60, 8);
    EXPECT_THROW(BandSolver(layout, on_window_of(layout, matrix), {}, Factorization::band),
                 ComputationError);
  });
}

}  // namespace
}  // namespace shiftback
