# drlqr-check, and the code that a proof rests on. The linker is given every file named here and no
# other, so nothing that they call can be missing from this list.
set(trusted_sources
  bounds/certified/chain.c
  bounds/certified/formulas.c
  bounds/certified/guarantee.c
  src/arith/ball_eigenvalue.c
  src/arith/ball_lyapunov.c
  src/arith/ball_matrix.c
  src/arith/dense.c
  src/arith/dense_eigen.c
  src/arith/doubling.c
  src/arith/interval.c
  src/arith/monomials.c
  src/arith/perturbation.c
  src/arith/poly.c
  src/arith/small.c
  src/arith/sparse/chebyshev.c
  src/arith/sparse/cosine.c
  src/arith/sparse/expansion.c
  src/arith/sparse/function.c
  src/arith/sparse/hull.c
  src/arith/sparse/least.c
  src/arith/sparse/matrix.c
  src/arith/sparse/pairs.c
  src/arith/sparse/product.c
  src/arith/sparse/slices.c
  src/arith/sparse/spectrum.c
  src/arith/squarings.c
  src/arith/taylor/cell.c
  src/arith/taylor/function.c
  src/arith/taylor/lyapunov.c
  src/arith/taylor/model.c
  src/arith/taylor/product.c
  src/arith/taylor/range.c
  src/base/boundary.c
  src/base/budget.c
  src/base/decimal.c
  src/base/enclosure.c
  src/base/error.c
  src/base/lock.c
  src/base/memory.c
  src/base/random.c
  src/base/text.c
  src/expr/evaluate.c
  src/expr/fold.c
  src/expr/number.c
  src/expr/parse.c
  src/expr/pool.c
  src/expr/program.c
  src/expr/spelling.c
  src/expr/transform.c
  src/problem/cell/discretize.c
  src/problem/cell/exact_sign.c
  src/problem/cell/moments.c
  src/problem/cell/system.c
  src/problem/discretize.c
  src/problem/domain.c
  src/problem/domains/ball.c
  src/problem/domains/parameters.c
  src/problem/domains/set.c
  src/problem/instance.c
  src/problem/law.c
  src/problem/laws/log_uniform.c
  src/problem/laws/triangular.c
  src/problem/laws/truncated_normal.c
  src/problem/laws/uniform.c
  src/problem/plain.c
  src/problem/rational_system.c
  src/problem/sparse/box.c
  src/problem/sparse/entries.c
  src/problem/sparse/model.c
  src/problem/variant.c
  src/problem/weights.c
  src/problem/wide/affine.c
  src/problem/wide/linearize.c
  src/problem/wide/model.c
  verify/check/cells/cost.c
  verify/check/cells/loop.c
  verify/check/cells/witness.c
  verify/check/certificate/certificate.c
  verify/check/certificate/claim.c
  verify/check/certificate/file.c
  verify/check/certificate/margin.c
  verify/check/certificate/optimum.c
  verify/check/certificate/prescription.c
  verify/check/certificate/region.c
  verify/check/certificate/stability.c
  verify/check/chain/anchor.c
  verify/check/chain/cell.c
  verify/check/chain/chain.c
  verify/check/chain/frame.c
  verify/check/chain/stein.c
  verify/check/chain/storage.c
  verify/check/fields.c
  verify/check/global/check.c
  verify/check/global/covariance.c
  verify/check/global/frame.c
  verify/check/global/minorant.c
  verify/check/global/piece.c
  verify/check/global/plan.c
  verify/check/global/recurrence.c
  verify/check/global/tree.c
  verify/check/global/unstable.c
  verify/check/margin/failure.c
  verify/check/margin/sweep.c
  verify/check/prescription/promise.c
  verify/check/prescription/stages.c
  verify/check/proof/findings.c
  verify/check/proof/proof.c
  verify/check/region/box.c
  verify/check/region/cell_model.c
  verify/check/region/check.c
  verify/check/region/expansion.c
  verify/check/region/findings.c
  verify/check/region/frame.c
  verify/check/region/patch.c
  verify/check/region/polynomial.c
  verify/check/region/rounding.c
  verify/check/region/witness.c
  verify/check/sparse/box.c
  verify/check/sparse/cost.c
  verify/check/sparse/loop.c
  verify/check/sparse/series.c
  verify/check/sparse/witness.c
  verify/check/system/ball_loop.c
  verify/check/system/ball_stability.c
  verify/check/system/point_stability.c
  verify/check/system/riccati.c
  verify/check/system/set.c
  verify/check/system/tally.c
  verify/check/wide/deviation.c
  verify/check/wide/optimal_floor.c
  verify/check/wide/robust_loop.c
  verify/check/wide/witness.c
)

pkg_check_modules(TRUSTED_PACKAGES REQUIRED IMPORTED_TARGET jansson)

# The main library takes these same objects, so both programs check with the same machine code.
add_library(drlqr_trusted OBJECT ${trusted_sources})
target_include_directories(drlqr_trusted PUBLIC ${PROJECT_SOURCE_DIR} include)
target_include_directories(drlqr_trusted SYSTEM PUBLIC ${FLINT_INCLUDE} ${RANDOM123_INCLUDE})
target_link_libraries(drlqr_trusted PUBLIC
  ${flint_libraries} PkgConfig::TRUSTED_PACKAGES OpenMP::OpenMP_C Threads::Threads m)

set(checker_main verify/check/main.c)
add_executable(drlqr-check ${checker_main})
target_compile_definitions(drlqr-check PRIVATE DRLQR_VERSION="${PROJECT_VERSION}")
target_link_libraries(drlqr-check PRIVATE drlqr_trusted)
