#include "target.hpp"

#include <shiftback/profile/resample.hpp>
#include <shiftback/text/text.hpp>

void read_bytes(std::string_view bytes) {
  using namespace shiftback;
  resample(read_samples(decode(bytes), "fuzz.csv", "u"), {16, 0.5}, 0.0);
}
