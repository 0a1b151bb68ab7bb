cmake_minimum_required(VERSION 3.24)
project(chain LANGUAGES CXX)

# Uses an installed shiftback, or with -DSHIFTBACK_GIT=URL builds its own.
if(SHIFTBACK_GIT)
  include(FetchContent)
  FetchContent_Declare(shiftback GIT_REPOSITORY ${SHIFTBACK_GIT} GIT_TAG HEAD)
  FetchContent_MakeAvailable(shiftback)
else()
  find_package(shiftback REQUIRED)
endif()

add_executable(chain chain.cpp)
target_link_libraries(chain PRIVATE shiftback::shiftback)
