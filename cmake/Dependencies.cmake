# Finds every library and gathers them in the target drlqr_dependencies.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(PACKAGES REQUIRED IMPORTED_TARGET yaml-0.1 jansson matio zlib lapacke blas mpfr gmp plplot)
find_library(FLINT_LIBRARY flint REQUIRED)
find_library(SLICOT_LIBRARY slicot REQUIRED)
find_path(RANDOM123_INCLUDE Random123/philox.h REQUIRED)
# FLINT 3 contains Arb; before that it is a library of its own.
find_library(ARB_LIBRARY NAMES flint-arb arb)

add_library(drlqr_dependencies INTERFACE)
target_include_directories(drlqr_dependencies SYSTEM INTERFACE ${RANDOM123_INCLUDE})
if(ARB_LIBRARY)
  target_link_libraries(drlqr_dependencies INTERFACE ${ARB_LIBRARY})
endif()
target_link_libraries(drlqr_dependencies INTERFACE
  ${FLINT_LIBRARY} ${SLICOT_LIBRARY} PkgConfig::PACKAGES OpenMP::OpenMP_C m)

# One file speaks MPI, so switching it on recompiles that file alone.
if(DRLQR_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(drlqr_dependencies INTERFACE ${MPI_C_LIBRARIES})
  list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_includes)
  set_source_files_properties(src/base/cluster.c PROPERTIES
    COMPILE_DEFINITIONS DRLQR_MPI COMPILE_OPTIONS "${mpi_includes}")
endif()
