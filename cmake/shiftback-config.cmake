include(${CMAKE_CURRENT_LIST_DIR}/shiftback-targets.cmake)

# Only the component "loca" needs Trilinos.
if("loca" IN_LIST shiftback_FIND_COMPONENTS)
  list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
  find_package(TrilinosParts)
  list(POP_FRONT CMAKE_MODULE_PATH)
  if(TrilinosParts_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/shiftback-loca.cmake)
    set(shiftback_loca_FOUND TRUE)
  endif()
endif()

foreach(component IN LISTS shiftback_FIND_COMPONENTS)
  if(shiftback_FIND_REQUIRED_${component} AND NOT shiftback_${component}_FOUND)
    set(shiftback_FOUND FALSE)
    set(shiftback_NOT_FOUND_MESSAGE "The component ${component} is missing. There is just loca, which needs Trilinos and MPI.")
  endif()
endforeach()
