# The vector code is compiled once for each instruction set, and src/kernel/plan.c picks one at run
# time. It fuses multiplications only where it says so, so AVX2 and AVX-512 give the same bits.
set(lanes ${CMAKE_CURRENT_LIST_DIR}/lanes)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set_property(SOURCE ${lanes}/avx2.c APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  set_property(SOURCE ${lanes}/avx512.c APPEND PROPERTY COMPILE_OPTIONS -mavx512f)
endif()
# Unrolling by size pays only in an optimized build, and is slow to instrument.
if(NOT DRLQR_SANITIZE)
  set_property(SOURCE ${lanes}/avx2.c ${lanes}/avx512.c ${lanes}/portable.c
               APPEND PROPERTY COMPILE_DEFINITIONS $<$<NOT:$<CONFIG:Debug>>:LANES_UNROLL>)
endif()
