#include "support/cases.hpp"
#include "support/workspace.hpp"

#include <shiftback/profile/profile_table.hpp>
#include <shiftback/profile/resample.hpp>
#include <shiftback/text/text.hpp>

namespace shiftback {
namespace {

using namespace std::string_literals;

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  replace_all(text, from, to);
  return text;
}

/// ASCII as UTF-16.
std::string widened(const std::string& text, bool is_little_endian) {
  std::string wide;
  for (const char c : text) wide += is_little_endian ? std::string{c, '\0'} : std::string{'\0', c};
  return wide;
}

/// The same text as editors and systems store it.
Texts encodings_of(const std::string& text) {
  const std::string windows = replaced(text, "\n", "\r\n");
  return {"\xef\xbb\xbf" + text,
          windows,
          replaced(text, "\n", "\r"),
          "\xff\xfe" + widened(windows, true),
          "\xfe\xff" + widened(text, false),
          widened(text, true),
          "# Gr\xf6\xdf"
          "e in \xb5m\n" +
              text,
          replaced(text, "\n", " \n\n")};
}

const std::string clean_table = "x,u\n0.5,1\n2.25,0.75\n3,0.001\n3.5,-0.25\n";

class SavedFiles : public Workspace {
 protected:
  Vector profile_from(const std::string& text) const {
    write("t.csv", text);
    return read_profile(path("t.csv"), "u", {16, 0.25});
  }
  std::string table_error(const std::string& text) const {
    return message_of<InputError>([&] { profile_from(text); });
  }
};

TEST_F(SavedFiles, ATableReadsTheSameHoweverItWasSaved) {
  Texts variants = encodings_of(clean_table);
  variants.insert(
      variants.end(),
      {replaced(clean_table, ",", "\t"), replaced(clean_table, ",", "   "),
       replaced(clean_table, ",", " ; "), replaced(replaced(clean_table, ",", ";"), ".", ","),
       replaced(replaced(clean_table, ",", " "), ".", ","),
       "Run 7, front of u against x\n\n" + clean_table, "sep=,\n" + clean_table,
       "# " + clean_table + ",\n,\n", replaced(clean_table, "x,u", "\"X (m)\",U [1]"),
       replaced(clean_table, "x,u", "x,u\nm,mol/l"), replaced(clean_table, "0.001", "1.0D-3"),
       replaced(clean_table, "0.001", "+0.1000-002"), replaced(clean_table, "-", "\u2212"),
       clean_table.substr(4), "u,x\n-0.25,3.5\n0.001,3\n0.75,2.25\n1,0.5",
       ",x,note,u\n0,0.5,\"a, b\",1\n1,2.25,,0.75\n2,3,,0.001\n3,3.5,,-0.25\n",
       "\"x\" \"u\"\n\"1\" 0.5 1\n\"2\" 2.25 0.75\n\"3\" 3 0.001\n\"4\" 3.5 -0.25\n",
       "x,u\n\"0,5\",1\n\"2,25\",\"0,75\"\n3,\"0,001\"\n\"3,5\",\"-0,25\"\n"});
  const Vector expected = profile_from(clean_table);
  for (const std::string& text : variants) EXPECT_EQ(profile_from(text), expected) << text;
}

TEST_F(SavedFiles, AnAmbiguousTableIsRefusedWithTheCause) {
  using testing::HasSubstr;
  EXPECT_THAT(table_error("x;u\n1,000;1\n2,500;0\n"), HasSubstr("t.csv:2: the comma in 1,000"));
  EXPECT_THAT(table_error("x,u\n0,5,1,0\n1,5,0,5\n"), HasSubstr("decimal commas need semicolons"));
  EXPECT_THAT(table_error("x;u\n0,5;1\n1,5;0.5\n"), HasSubstr("decimal mark"));
  EXPECT_THAT(table_error("x,u\n0,1\n1,1\n1,0\n"), HasSubstr("two values"));
  EXPECT_THAT(table_error("x,u,u\n0,1,1\n1,0,0\n"), HasSubstr("more than one column"));
  EXPECT_THAT(table_error("0,1,2\n1,0,2\n"), HasSubstr("add such a header"));
  EXPECT_THAT(table_error("x,u\n-4,1\n-1,0\n4,0\n"), HasSubstr("shift or scale x"));
  EXPECT_THAT(table_error("x,u\n0,1\n#DIV/0!,1\n4,0\n"), HasSubstr("t.csv:3: a cell holds"));
  EXPECT_THAT(table_error("\xc7\xe8\xec\xf3\nx,u\n0,1\n4,0\n"),
              HasSubstr("save the file as UTF-8"));
  EXPECT_THAT(table_error("PK\3\4\0\0"s), HasSubstr("no text file"));
}

TEST_F(SavedFiles, ACaseReadsTheSameHoweverItWasSavedOrTyped) {
  const std::string clean = shipped_text("streamer");
  Texts variants = encodings_of(clean);
  for (const auto& [from, to] :
       std::vector<std::pair<std::string, std::string>>{{"0.001", "1.0D-3"},
                                                        {"dx = 0.1", "DX\t=\t0,1"},
                                                        {"dx = 0.1", "dx = .1;"},
                                                        {"-1", "\u22121"},
                                                        {"\"-E\"", "\u201c\u2212E\u201d"},
                                                        {"[lattice]", "[Lattice]"},
                                                        {"[[field]]", "[[FIELD]]"},
                                                        {"E_plus", "Ε_άκρη"},
                                                        {"rho", "ρ"},
                                                        {" = ", "\u00a0= "},
                                                        {"rho*abs(E)", "rho**1 × abs(E)"},
                                                        {"0.45", "4.5d-1"}}) {
    variants.push_back(replaced(clean, from, to));
  }
  const auto outcome = [](const std::string& text) {
    // Through the stored form too, as a restart would.
    const Case given = case_from(case_from(text).document.to_toml());
    Vector after(given.guess.size());
    stepper_of(given)->advance(given.parameters, given.guess, after);
    return after;
  };
  const Vector expected = outcome(clean);
  for (const std::string& text : variants) EXPECT_EQ(outcome(text), expected) << text;
  EXPECT_THAT(
      message_of<InputError>([&] { case_from(replaced(clean, "length = 130", "length = 1,300")); }),
      testing::HasSubstr("could mean 1300 or 1.300"));
}

TEST_F(SavedFiles, WhatIsBeyondTheLimitsIsRefused) {
  expect_error("check /dev/zero", 2, {"1 MB at most"});
  expect_error("check fisher --set lattice.length=1e9", 2, {"sites", "50000000"});
  std::string powers = "u";
  for (int k = 0; k < 40; ++k) powers.insert(0, "(").append(")^4");
  expect_error("check fisher --set 'u.reaction=" + powers + "'", 2, {"simplify it"});
  std::string fields;
  for (int k = 0; k < 33; ++k) fields += "[[field]]\nname = 'u" + std::to_string(k) + "'\n";
  write("many.toml", fields);
  expect_error("check many.toml", 2, {"32 fields at most"});
}

TEST(Regrid, ExtendsBothTailsAsTheyDecay) {
  const auto front = [](double x) { return 0.2 + 1 / (1 + std::exp(x - 5)); };
  const Layout layout{{100, 0.1}, {{"u"}}};
  const Vector moved = regrid(layout, layout.sample({front}), {400, 0.05}, PartialState{0.2});
  const double offset =
      0.05 * (std::ranges::find_if(moved, [](double u) { return u < 0.7; }) - moved.begin()) - 5;
  EXPECT_NEAR(offset, 5, 0.11);
  for (Index i = 0; i < 400; ++i)
    EXPECT_NEAR(moved[i], front(0.05 * (i + 0.5) - offset), 1.5e-3) << i;
}

}  // namespace
}  // namespace shiftback
