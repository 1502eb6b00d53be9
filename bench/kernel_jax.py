"""The kernel's job as a jit-and-vmap JAX script: draw, discretize, solve and average.

Usage: kernel_jax.py PROGRAM INSTANCE... Prints the CPU time of a gradient on one core, for `train`
and for the fastest variant here. Doubling gets the fewest rounds that are good to 1e-9.
"""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import jax  # noqa: E402
import jax.numpy as jnp  # noqa: E402

from plant_model import Array, Plant  # noqa: E402

jax.config.update("jax_enable_x64", True)
Solver = Callable[[Array, Array], tuple[Array, Array]]
BATCHES, SECONDS, SQUARINGS, TARGET = (128, 1024), 0.3, 4, 4


def by_kronecker(loop: Array, stage: Array) -> tuple[Array, Array]:
    n = len(loop)
    factors = jax.scipy.linalg.lu_factor(jnp.eye(n * n) - jnp.kron(loop, loop))
    value = jax.scipy.linalg.lu_solve(factors, stage.ravel(), trans=1)
    return value.reshape(n, n), jax.scipy.linalg.lu_solve(factors, jnp.eye(n).ravel()).reshape(n, n)


def by_doubling(rounds: int, loop: Array, stage: Array) -> tuple[Array, Array]:
    value, covariance = stage, jnp.eye(len(loop))
    for _ in range(rounds):
        value, covariance = value + loop.T @ value @ loop, covariance + loop @ covariance @ loop.T
        loop = loop @ loop
    return value, covariance


def gradient(plant: Plant, solve: Solver, gain: Array, values: Array) -> Array:
    names, order = dict(zip(plant.spec["parameters"], values, strict=False)), plant.nx + plant.nu
    if "dynamics" in plant.spec:
        rows = jax.jacfwd(lambda z: jnp.array(plant.rates(jnp, names, z)))(jnp.zeros(order))
    else:
        rows = jnp.array(plant.entries(jnp, names)).reshape(plant.nx, order)
    square = jnp.vstack([plant.dt * rows, jnp.zeros((plant.nu, order))])
    a, b = jnp.hsplit(
        jax.scipy.linalg.expm(square, max_squarings=SQUARINGS)[: plant.nx], [plant.nx]
    )
    loop = a - b @ gain
    value, covariance = solve(loop, plant.q + gain.T @ plant.r @ gain)
    return 2 * (plant.r @ gain - b.T @ value @ loop) @ covariance


def minibatch(plant: Plant, solve: Solver, size: int, gain: Array, seed: int) -> Array:
    shape = (size, len(plant.lower))
    values = jax.random.uniform(jax.random.key(seed), shape, minval=plant.lower, maxval=plant.upper)
    return jax.vmap(partial(gradient, plant, solve, gain))(values).mean(axis=0)


def fewest_rounds(plant: Plant) -> int:
    corner = jnp.array(plant.lower)
    exact = gradient(plant, by_kronecker, plant.start, corner)
    for rounds in range(5, 20):
        error = gradient(plant, partial(by_doubling, rounds), plant.start, corner) - exact
        if jnp.linalg.norm(error) <= 1e-9 * jnp.linalg.norm(exact):
            return rounds
    raise ArithmeticError("doubling does not reach the direct solution")


def nanoseconds(plant: Plant, solve: Solver, size: int) -> float:
    compiled, gain = jax.jit(partial(minibatch, plant, solve, size)), jnp.array(plant.start)
    assert jnp.isfinite(compiled(gain, 0)).all()
    times: list[float] = []
    while sum(times) < SECONDS:
        began = time.process_time()
        compiled(gain, len(times)).block_until_ready()
        times.append(time.process_time() - began)
    return 1e9 * min(times) / size


def fastest_variant(plant: Plant) -> tuple[float, str]:
    solvers: dict[str, Solver] = {"doubling": partial(by_doubling, fewest_rounds(plant))}
    if plant.nx <= 8:
        solvers["Kronecker"] = by_kronecker
    return min(
        (nanoseconds(plant, solve, size), f"{name}, M = {size}")
        for name, solve in solvers.items()
        for size in BATCHES
    )


def training_seconds(path: str, steps: int) -> float:
    """The steps are too small to move the gain."""
    options = f"--eta 1e-30 --steps {steps} --batch 1024 --threads 1 --quiet".split()
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.argv[1], "train", path, *options], check=True, capture_output=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before.ru_utime


def kernel_nanoseconds(path: str, nx: int) -> float:
    steps = 50000 // nx**2
    idle, busy = (min(training_seconds(path, count) for _ in range(2)) for count in (0, steps))
    return 1e9 * (busy - idle) / (steps * 1024)


def main() -> None:
    for path in sys.argv[2:]:
        plant = Plant(path)
        (peer, variant), own = fastest_variant(plant), kernel_nanoseconds(path, plant.nx)
        print(
            f"{plant.nx:2} states, {len(plant.lower):2} parameters: kernel {own:5.0f} ns, "
            f"JAX {peer:6.0f} ns ({variant}); {peer / own:.1f} times (target {TARGET}): "
            + ("met" if peer >= TARGET * own else "missed"),
            flush=True,
        )


if __name__ == "__main__":
    main()
