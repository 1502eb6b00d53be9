cmake_minimum_required(VERSION 3.20)
project(drlqr-verify VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Verified bounds and hyperparameters for domain-randomized LQR")

option(DRLQR_MPI "Spread trials and branch and bound over MPI ranks" OFF)
option(DRLQR_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DRLQR_WERROR "Treat warnings as errors" OFF)
option(DRLQR_TESTS "Build the tests" OFF)
option(DRLQR_BENCH "Build the benchmarks" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Workers.cmake)

# Rounding-error bounds in the provers count each operation, so none may be fused unasked.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -ffp-contract=off -Werror=implicit-function-declaration
                    $<$<BOOL:${DRLQR_WERROR}>:-Werror>)
add_compile_definitions(_XOPEN_SOURCE=700)
if(DRLQR_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/Checker.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     src/*.c bounds/*.c verify/*.c reports/*.c api/*.c)
list(REMOVE_ITEM library_sources ${trusted_sources} ${checker_main})
# A folder whose files need their own compiler flags keeps them in a flags.cmake.
file(GLOB_RECURSE folder_flags CONFIGURE_DEPENDS src/flags.cmake verify/flags.cmake)
foreach(flags IN LISTS folder_flags)
  include(${flags})
endforeach()

# The program, tests and benchmarks link the archive; users link the shared library.
add_library(drlqr_internal STATIC ${library_sources} $<TARGET_OBJECTS:drlqr_trusted>)
target_include_directories(drlqr_internal PUBLIC ${PROJECT_SOURCE_DIR} include)
target_compile_definitions(drlqr_internal PRIVATE DRLQR_VERSION="${PROJECT_VERSION}")
target_link_libraries(drlqr_internal PUBLIC drlqr_dependencies)
wrap_parallel_regions(drlqr_internal INTERFACE)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(drlqr-verify ${cli_sources})
target_link_libraries(drlqr-verify PRIVATE drlqr_internal)
add_dependencies(drlqr-verify drlqr-check) # whoever makes certificates has their checker too

if(NOT DRLQR_SANITIZE)
  include(cmake/Install.cmake)
endif()
if(DRLQR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DRLQR_BENCH)
  add_subdirectory(bench)
endif()
