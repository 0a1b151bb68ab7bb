#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace shiftback {

/// While it lives, this thread takes numbers below 1e-308 for zero. The tail ahead of a front
/// passes through them, and on many processors they are a hundred times slower. It never spans a
/// call of a user's code.
class FlushSubnormals {
 public:
  FlushSubnormals() : saved_(mode()) { set_mode(saved_ | flush); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { set_mode(saved_); }

 private:
#if defined(__x86_64__)
  static constexpr unsigned flush = 0x8040;  // results and operands
  static unsigned mode() { return _mm_getcsr(); }
  static void set_mode(unsigned bits) { _mm_setcsr(bits); }
#elif defined(__aarch64__)
  static constexpr unsigned flush = 1U << 24;
  static unsigned mode() {
    unsigned long bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return static_cast<unsigned>(bits);
  }
  static void set_mode(unsigned bits) {
    asm volatile("msr fpcr, %0" : : "r"(static_cast<unsigned long>(bits)));
  }
#else
  static constexpr unsigned flush = 0;
  static unsigned mode() { return 0; }
  static void set_mode(unsigned /*bits*/) {}
#endif

  unsigned saved_;
};

}  // namespace shiftback
