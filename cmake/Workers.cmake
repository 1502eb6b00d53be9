# wrap_parallel_regions(TARGET SCOPE) sends each parallel region that is linked into TARGET through
# src/base/workers.c, which sets the floating-point environment and the locale of its threads.
# That file handles the first two entry points of GCC's runtime below. A construct that needs another
# fails to link, with an undefined __wrap_GOMP_..., until it is handled there too.
set(openmp_entries
  parallel parallel_loop_nonmonotonic_dynamic
  parallel_loop_static parallel_loop_dynamic parallel_loop_guided parallel_loop_nonmonotonic_guided
  parallel_loop_runtime parallel_loop_nonmonotonic_runtime parallel_loop_maybe_nonmonotonic_runtime
  parallel_sections parallel_reductions task taskloop taskloop_ull teams_reg)
list(TRANSFORM openmp_entries PREPEND "LINKER:--wrap=GOMP_")

function(wrap_parallel_regions target scope)
  if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 9
     AND NOT APPLE)
    set_property(SOURCE src/base/workers.c PROPERTY COMPILE_DEFINITIONS DRLQR_WRAP_OPENMP)
    target_link_options(${target} ${scope} ${openmp_entries} LINKER:-u,__wrap_GOMP_parallel)
  endif()
endfunction()
