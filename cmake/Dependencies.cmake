# Finds every library and gathers them in the target drlqr_dependencies.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(PACKAGES REQUIRED IMPORTED_TARGET yaml-0.1 jansson matio libzip zlib lapacke blas)
find_library(SLICOT_LIBRARY slicot REQUIRED)
find_path(RANDOM123_INCLUDE Random123/philox.h REQUIRED)
find_package(Threads REQUIRED)

# FLINT_ROOT names a prefix to prefer. The headers, MPFR and GMP are those beside the library.
# FLINT 3 contains Arb, and would crash beside the separate Arb that FLINT 2 needs.
find_library(FLINT_LIBRARY flint HINTS ${FLINT_ROOT} ENV FLINT_ROOT PATH_SUFFIXES lib REQUIRED)
cmake_path(GET FLINT_LIBRARY PARENT_PATH flint_folder)
find_path(FLINT_INCLUDE flint/flint.h NO_DEFAULT_PATH REQUIRED
          PATHS ${flint_folder}/../include ${flint_folder}/../../include)
find_library(MPFR_LIBRARY mpfr HINTS ${flint_folder} REQUIRED)
find_library(GMP_LIBRARY gmp HINTS ${flint_folder} REQUIRED)
set(flint_libraries ${FLINT_LIBRARY} ${MPFR_LIBRARY} ${GMP_LIBRARY})
if(NOT EXISTS ${FLINT_INCLUDE}/flint/arb.h)
  find_library(ARB_LIBRARY NAMES flint-arb arb HINTS ${flint_folder} REQUIRED)
  list(PREPEND flint_libraries ${ARB_LIBRARY})
endif()

add_library(drlqr_dependencies INTERFACE)
target_include_directories(drlqr_dependencies SYSTEM INTERFACE ${FLINT_INCLUDE} ${RANDOM123_INCLUDE})
target_link_libraries(drlqr_dependencies INTERFACE
  ${flint_libraries} ${SLICOT_LIBRARY} PkgConfig::PACKAGES OpenMP::OpenMP_C Threads::Threads m)

# One file speaks MPI, so switching it on recompiles that file alone.
if(DRLQR_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(drlqr_dependencies INTERFACE ${MPI_C_LIBRARIES})
  list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_includes)
  set_source_files_properties(src/base/cluster.c PROPERTIES
    COMPILE_DEFINITIONS DRLQR_MPI COMPILE_OPTIONS "${mpi_includes}")
endif()
