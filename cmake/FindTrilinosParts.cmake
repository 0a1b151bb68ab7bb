# Finds the packages of Trilinos that shiftback uses, as the target TrilinosParts::TrilinosParts.
#
# Set Trilinos_DIR to use your own build of Trilinos. Without it the libraries are found one by one,
# because Debian's TrilinosConfig.cmake names libraries that its packages do not depend on.

if(Trilinos_DIR)
  find_package(Trilinos CONFIG REQUIRED)
  set(TrilinosParts_INCLUDE_DIR ${Trilinos_INCLUDE_DIRS} ${Trilinos_TPL_INCLUDE_DIRS})
  set(TrilinosParts_LIBRARIES ${Trilinos_LIBRARIES} ${Trilinos_TPL_LIBRARIES})
  if(TARGET Trilinos::all_selected_libs)  # since version 14, which gives the includes of its TPLs only so
    set(TrilinosParts_LIBRARIES Trilinos::all_selected_libs)
  endif()
  set(required TrilinosParts_LIBRARIES)
else()
  find_path(TrilinosParts_INCLUDE_DIR LOCA.H PATH_SUFFIXES trilinos)
  set(required TrilinosParts_INCLUDE_DIR)
  set(TrilinosParts_LIBRARIES)
  foreach(part loca nox anasazi ifpack2 belos tpetra teuchosnumerics teuchoscomm teuchosparameterlist
               teuchoscore kokkoscore)
    find_library(TrilinosParts_${part} NAMES trilinos_${part} ${part})
    list(APPEND required TrilinosParts_${part})
    list(APPEND TrilinosParts_LIBRARIES ${TrilinosParts_${part}})
  endforeach()
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(TrilinosParts REQUIRED_VARS ${required} MPI_CXX_FOUND)

if(TrilinosParts_FOUND AND NOT TARGET TrilinosParts::TrilinosParts)
  add_library(TrilinosParts::TrilinosParts INTERFACE IMPORTED)
  target_include_directories(TrilinosParts::TrilinosParts INTERFACE ${TrilinosParts_INCLUDE_DIR})
  target_link_libraries(TrilinosParts::TrilinosParts INTERFACE ${TrilinosParts_LIBRARIES} MPI::MPI_CXX)
endif()
