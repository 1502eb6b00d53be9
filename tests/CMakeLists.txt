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
