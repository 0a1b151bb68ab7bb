#include "support/problems.hpp"

#include <shiftback/kind/wave_kind.hpp>

#include <gtest/gtest.h>

#include <cstdlib>

namespace {

thread_local long allocations = 0;

}  // namespace

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size);
}
void* operator new(std::size_t size) {
  if (void* block = operator new(size, std::nothrow)) return block;
  throw std::bad_alloc();
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }

namespace shiftback {
namespace {

TEST(WaveEquations, AProductAndItsPreconditionerAllocateNothing) {
  for (const char* name : {"streamer", "fhn-pulse"}) {
    const Case given = case_from(shipped_text(name), {});
    const long at_first = allocations;
    const Wave wave{.state = given.guess, .parameters = given.parameters, .speed = 0.5};
    WaveEquations equations = equations_for(problem_of(given), wave);
    const auto at = equations.evaluate(equations.point_of(wave));
    const LinearMap inverse = at->preconditioner({});
    Vector solved(equations.size());
    Vector product(equations.size());
    const auto iterate = [&] {
      inverse(at->residual(), solved);
      at->apply_jacobian(solved, product);
    };
    iterate();
    const long before = allocations;
    ASSERT_GT(before, at_first) << "allocations are not counted";
    iterate();
    EXPECT_EQ(allocations, before) << name;
  }
}

}  // namespace
}  // namespace shiftback
