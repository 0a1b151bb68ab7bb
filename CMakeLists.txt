cmake_minimum_required(VERSION 3.24)
project(shiftback VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Continuation of travelling waves of microscopic time-steppers")

option(SHIFTBACK_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Designated initialisers leave members to their defaults on purpose.
add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(LAPACK REQUIRED)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(TrilinosParts REQUIRED)

# A layer is a library of the folders below a directory. Each folder is linked into an include tree
# of the layer's own, so headers are <shiftback/FOLDER/...> and a layer cannot include one above it.
function(add_layer target directory)
  file(GLOB sources CONFIGURE_DEPENDS ${directory}/*/*.cpp)
  add_library(${target} STATIC ${sources})
  set(include_tree ${PROJECT_BINARY_DIR}/include/${directory})
  file(MAKE_DIRECTORY ${include_tree})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${directory} ${include_tree}/shiftback SYMBOLIC)
  target_include_directories(${target} PUBLIC ${include_tree})
endfunction()

add_layer(shiftback_models src)
target_link_libraries(shiftback_models
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Boost::headers ${LAPACKE_LIBRARY} LAPACK::LAPACK tomlplusplus::tomlplusplus)

add_layer(shiftback_continuation continuation)
target_link_libraries(shiftback_continuation
  PUBLIC shiftback_models
  PRIVATE Boost::headers TrilinosParts::TrilinosParts)

file(GLOB driver_sources CONFIGURE_DEPENDS drivers/*.cpp)
add_executable(shiftback_program ${driver_sources})
set_target_properties(shiftback_program PROPERTIES OUTPUT_NAME shiftback RUNTIME_OUTPUT_DIRECTORY bin)
target_compile_definitions(shiftback_program PRIVATE SHIFTBACK_VERSION="${PROJECT_VERSION}")
target_link_libraries(shiftback_program PRIVATE shiftback_continuation Boost::program_options)

# The program looks for the shipped cases in ../share/shiftback/cases.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/shiftback)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/data ${PROJECT_BINARY_DIR}/share/shiftback/cases SYMBOLIC)
install(TARGETS shiftback_program DESTINATION bin)
install(DIRECTORY data/ DESTINATION share/shiftback/cases)

if(SHIFTBACK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
