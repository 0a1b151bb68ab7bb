#pragma once

#include <shiftback/error/error.hpp>

#include <cstdint>

/// Reads some bytes. Any outcome but success or an InputError is a finding.
void read_bytes(std::string_view bytes);

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    read_bytes({reinterpret_cast<const char*>(data), size});
  } catch (const shiftback::InputError&) {
    return 0;
  }
  return 0;
}
