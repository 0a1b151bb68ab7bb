#include "interrupt.hpp"

#include <sys/time.h>
#include <unistd.h>

#include <csignal>
#include <string_view>
#include <tuple>

namespace shiftback {
namespace {

volatile std::sig_atomic_t was_interrupted = 0;
volatile std::sig_atomic_t owes_json = 0;

void set_deadline(long microseconds) {
  const itimerval timer{.it_value = {.tv_usec = microseconds}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// A run directory is sound at any moment, so work that does not listen may simply be cut off.
void give_up_waiting(int /*signal*/) {
  constexpr int status = 130;
  constexpr std::string_view message =
      "interrupted; the points so far are kept, and plot draws them\n";
  constexpr std::string_view json =
      R"({"format_version": 1, "converged": false, "error": "interrupted"})"
      "\n";
  std::ignore = write(STDERR_FILENO, message.data(), message.size());
  if (owes_json != 0) std::ignore = write(STDOUT_FILENO, json.data(), json.size());
  _exit(status);
}

}  // namespace

void catch_interrupts(bool prints_json) {
  owes_json = prints_json ? 1 : 0;
  struct sigaction action {};
  action.sa_handler = give_up_waiting;
  sigaction(SIGALRM, &action, nullptr);
  action.sa_handler = [](int /*signal*/) {
    constexpr long patience = 800'000;
    was_interrupted = 1;
    set_deadline(patience);
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

void throw_if_interrupted(const Ranks& ranks) {
  if (!ranks.any(was_interrupted != 0)) return;
  set_deadline(0);
  throw Interrupted{};
}

}  // namespace shiftback
