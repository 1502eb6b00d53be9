# Each FOLDER/test_NAME.c is one Check program, test_FOLDER_NAME. The other C files under
# tests/, fuzz targets apart, are shared support code. A NAME that ends in mpi needs DRLQR_MPI.
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

file(GLOB support_sources CONFIGURE_DEPENDS */*.c)
list(FILTER support_sources EXCLUDE REGEX "/(test|fuzz)_[^/]*$")
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC drlqr_internal PkgConfig::CHECK)
target_compile_definitions(test_support PUBLIC
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" PROGRAM="$<TARGET_FILE:drlqr-verify>"
  CHECKER="$<TARGET_FILE:drlqr-check>")

file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
if(NOT DRLQR_MPI)
  list(FILTER test_sources EXCLUDE REGEX "mpi\\.c$")
endif()
foreach(source IN LISTS test_sources)
  string(REGEX REPLACE "^(.*)/test_(.*)\\.c$" "test_\\1_\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_dependencies(${name} drlqr-verify)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
if(DRLQR_MPI)
  target_include_directories(test_host_mpi SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})
endif()

# These use the shared library, which a build with sanitizers does not have.
if(TARGET drlqr)
  add_executable(released_client host/release-0.1/client.c)
  target_include_directories(released_client PRIVATE host/release-0.1)
  target_link_libraries(released_client PRIVATE drlqr)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/released)
  add_test(NAME test_host_released COMMAND released_client
           WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/released)

  find_python_with(DRLQR_PYTHON "numpy, pytest")
  if(DRLQR_PYTHON)
    add_test(NAME test_python COMMAND ${PROJECT_SOURCE_DIR}/scripts/test-python.sh
             ${DRLQR_PYTHON} ${PROJECT_BINARY_DIR})
  else()
    message(WARNING "No Python has NumPy and pytest, so the Python package is not tested.")
  endif()
endif()
