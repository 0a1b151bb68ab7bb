#pragma once

#include <shiftback/coarse/layout.hpp>
#include <shiftback/result/branch_point.hpp>
#include <shiftback/store/report.hpp>

#include <chrono>
#include <exception>

namespace shiftback {

/// Results go to standard output, unless JSON takes it. Warnings and the progress bar go to
/// standard error, the bar only if that is a terminal.
class Terminal {
 public:
  explicit Terminal(bool is_quiet);
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() { clear_bar(); }

  void say(const std::string& line);
  void warn(const std::string& text);
  void show_progress(double fraction);

  /// A row of the table of a branch; the first brings the header.
  void show_point(const Layout& layout, const std::vector<std::string>& parameters,
                  const BranchPoint& point);

  void show_search(const Json& search);
  void show_wave(const Layout& layout, const Wave& wave);
  void show_stability(const Stability& stability);

 private:
  void show_neutral_modes(const Layout& layout, const Wave& wave);
  void show_far_spectra(const FarSpectra& far);
  void clear_bar();

  bool is_quiet_;
  bool has_bar_;
  bool bar_is_shown_ = false;
  bool header_is_shown_ = false;
  std::size_t neutral_count_ = 0;
  std::chrono::steady_clock::time_point last_bar_;
};

}  // namespace shiftback
