# The baseline gets every advantage of this processor; shiftback is the ordinary build.
add_library(plain_loop OBJECT EXCLUDE_FROM_ALL plain_loop.cpp)
target_compile_options(plain_loop PRIVATE -O3 -march=native -ffp-contract=fast)

add_executable(lattice_benchmark EXCLUDE_FROM_ALL lattice.cpp)
target_link_libraries(lattice_benchmark PRIVATE plain_loop shiftback fmt::fmt)
target_compile_definitions(lattice_benchmark PRIVATE SHIFTBACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
