"""Trains a gain in JAX with prescribed hyperparameters, then certifies the gain that came out.

The plant is an inverted pendulum, of which 50 copies with random masses and lengths are sampled.
"""

import jax
import jax.numpy as jnp
import numpy as np

import drlqr

jax.config.update("jax_enable_x64", True)

DT, EPSILON = 0.05, 0.5
Q, R = jnp.eye(2), jnp.eye(1)
K0 = jnp.array([[25.0, 8.0]])


def pendulum(mass: jax.Array, length: jax.Array) -> tuple[jax.Array, jax.Array]:
    A = jnp.eye(2) + DT * jnp.array([[0, 1], [9.81 / length, 0]])
    B = DT * jnp.array([[0], [1 / (mass * length**2)]])
    return A, B


def cost(K: jax.Array, A: jax.Array, B: jax.Array) -> jax.Array:
    """The trace of P = F'PF + Q + K'RK: the mean stage cost under unit noise, if F is stable."""
    F = A - B @ K
    P = jnp.linalg.solve(jnp.eye(4) - jnp.kron(F.T, F.T), (Q + K.T @ R @ K).ravel())
    return jnp.trace(P.reshape(2, 2))


def mean_cost(K: jax.Array, As: jax.Array, Bs: jax.Array) -> jax.Array:
    return jnp.mean(jax.vmap(cost, in_axes=(None, 0, 0))(K, As, Bs))


model_key, training_key = jax.random.split(jax.random.key(0))
masses, lengths = jax.random.uniform(model_key, (2, 50), minval=0.9, maxval=1.1)
As, Bs = jax.vmap(pendulum)(masses, lengths)
plant = drlqr.Instance(A=As, B=Bs, Q=Q, R=R, K0=K0, time="discrete")

answer = drlqr.prescribe(plant, epsilon=EPSILON, method="validated", precondition=True)
plan = answer.prescriptions.validated
eta, steps, batch = float(plan.eta), int(plan.N), int(plan.M)
left, right = plan.preconditioner.left, plan.preconditioner.right
print(f"prescribed: eta = {eta}, N = {steps}, M = {batch}; the guarantee is {plan.guarantee}")

gradient = jax.jit(jax.grad(mean_cost))
K = K0
for key in jax.random.split(training_key, steps):
    drawn = jax.random.randint(key, (batch,), 0, len(As))
    K = K - eta * left @ gradient(K, As[drawn], Bs[drawn]) @ right

proof = drlqr.certify(plant, gain=K, global_=True, epsilon=EPSILON / 10)
print("K:", np.asarray(K))
print("stabilizes:", proof.stabilizes.verdict)
print("mean cost in JAX:", mean_cost(K, As, Bs))
print("proved at most:", proof.cost.upper)
print("gap to the best gain, at most:", proof.gap.upper)
print("epsilon:", EPSILON)
