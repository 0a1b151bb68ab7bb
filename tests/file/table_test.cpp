#include "support/cases.hpp"
#include "support/workspace.hpp"

#include <shiftback/profile/profile_table.hpp>

namespace shiftback {
namespace {

using Tables = Workspace;

TEST_F(Tables, AProfileComesBackBitForBit) {
  const Layout layout{{50, 0.1}, {{"u"}}};
  Random random(7);
  Vector state = random.vector(50);
  for (double& value : state) value *= std::pow(10, random.real(-320, 300));
  write("p.csv", format_profile(layout, state));
  EXPECT_EQ(read_profile(path("p.csv"), "u", layout.grid), state);
}

TEST_F(Tables, AProfileIsInterpolatedToTheLattice) {
  write("p.csv", "x,u\n0,1\n1,3\n4,9\n");
  EXPECT_THAT(read_profile(path("p.csv"), "u", {4, 1}),
              testing::Pointwise(testing::DoubleNear(1e-14), {2, 4, 6, 8}));
}

TEST_F(Tables, ErrorsNameTheLine) {
  const auto error = [&](const char* text) {
    write("p.csv", text);
    return message_of<InputError>([&] { read_profile(path("p.csv"), "u", {4, 1}); });
  };
  EXPECT_THAT(error("x,u\n0,1\n1,one\n"), testing::HasSubstr("p.csv:3: \"one\""));
  EXPECT_THAT(error("x,u\n0,1\n1\n2,1\n"), testing::HasSubstr("p.csv:3"));
  EXPECT_THAT(error("x,v\n0,1\n1,1\n"), testing::HasSubstr("no column \"u\""));
}

TEST_F(Tables, AFileThatIsExtendedAlwaysHoldsTheWholeText) {
  std::string text;
  for (int row = 0; row < 200; ++row) {
    const std::size_t known = text.size();
    text += std::string(row, static_cast<char>('a' + row % 26)) + '\n';
    if (row == 50) remove(path("rows"));
    if (row == 60) write("rows", "changed by someone else");
    extend_file(path("rows"), text, known);
    ASSERT_EQ(read("rows"), text) << row;
  }
}

}  // namespace
}  // namespace shiftback
