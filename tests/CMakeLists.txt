find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC shiftback_models GTest::gmock GTest::gtest)
target_compile_definitions(test_support PUBLIC
  SHIFTBACK_PROGRAM="$<TARGET_FILE:shiftback_program>" SHIFTBACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program per layer, from the folders of tests that mirror it.
function(add_test_program name library)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_support ${library} GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

add_test_program(model_tests shiftback_models algebra model lattice io)
add_test_program(continuation_tests shiftback_continuation wave solver branch stability)
add_test_program(driver_tests shiftback_models drivers)
add_dependencies(driver_tests shiftback_program)
