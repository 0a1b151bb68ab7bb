cmake_minimum_required(VERSION 3.24)
project(fold LANGUAGES CXX)

find_package(shiftback REQUIRED COMPONENTS loca)

add_executable(fold fold.cpp)
target_link_libraries(fold PRIVATE shiftback::loca)
