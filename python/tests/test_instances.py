"""Python's values become exactly the problem that they state, or are refused."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import drlqr

A = np.array([[0.5, 0.1], [-0.2, 0.3]])
B = np.array([[0.0], [1.0]])
KEYS: dict[str, Any] = {"A": A, "B": B, "Q": 1, "R": 1, "time": "discrete"}


def plant(**changes: object) -> drlqr.Instance:
    return drlqr.Instance(**(KEYS | changes))


def cost_of_no_feedback(instance: drlqr.Instance) -> float:
    return float(drlqr.certify(instance, gain=np.zeros((1, 2))).cost.upper)


def stationary_variance(a: Any) -> float:
    return float(np.linalg.solve(np.eye(4) - np.kron(a, a), np.eye(2).ravel())[[0, 3]].sum())


@pytest.mark.parametrize(
    "written",
    [
        np.asfortranarray(A),
        np.repeat(A, 2, axis=1)[:, ::2],
        A.astype(">f8"),
        A.tolist(),
        list(A),
        "[0.5 0.1; -0.2 0.3]",
        [[Fraction(1, 2), Decimal("0.1")], ["-1/5", np.float64(0.3)]],
        np.array([["1/2", "0.1"], ["-0.2", "0.3"]]),
    ],
)
def test_every_way_to_write_a_matrix(written: object) -> None:
    assert np.array_equal(drlqr.show(plant(A=written)).nominal.A, A)


def test_keywords_mean_what_the_file_means() -> None:
    keys: dict[str, Any] = {
        "name": 'A "spring": [1 2] # ü\\',
        "parameters": {"m": {"uniform": (0.8, 1.2)}},
        "constants": {"k": 2},
        "time": "continuous",
        "dt": 0.1,
        "A": [[0, 1], ["-k/m", -0.5]],
        "B": [0, "1/m"],
        "Q": {"diag": [1, 1e-3]},
        "R": 1,
        "K0": None,
    }
    Path("plant.json").write_text(json.dumps(keys))
    built = drlqr.show(drlqr.Instance(**keys), set={"k": 3}, width=0.5)
    assert built == drlqr.show(drlqr.load("plant.json", set={"k": 3}), width=0.5)
    assert built.name == keys["name"]
    assert built != drlqr.show(drlqr.Instance(**keys), width=0.5)


def test_a_float_is_its_shortest_decimal() -> None:
    exact = plant(A=[[Fraction(1, 2), Fraction(1, 10)], [Fraction(-1, 5), Fraction(3, 10)]])
    assert drlqr.certify(plant(), gain=[[0.1, 0.1]]) == drlqr.certify(exact, gain="[1/10 1/10]")


def test_a_stack_is_a_weighted_set() -> None:
    stack = np.stack([A, 1.5 * A.T])  # as many systems as states, so the axes could be confused
    mean = 0.25 * stationary_variance(stack[0]) + 0.75 * stationary_variance(stack[1])
    weights = np.array([1, 3])
    for instance in (
        plant(A=stack, weights=weights),
        plant(A=list(stack), B=np.stack([B, B]), weights=weights),
        plant(A=None, B=None, systems={"A": stack, "B": B, "weights": weights}),
        plant(A=None, B=None, systems=[(a, B) for a in stack], weights=weights),
    ):
        assert cost_of_no_feedback(instance) == pytest.approx(mean, rel=1e-9)


def test_an_instance_is_a_snapshot_and_pickles() -> None:
    changing = A.copy()
    instance = plant(A=changing)
    changing[0, 0] = 9
    assert repr(pickle.loads(pickle.dumps(instance))) == repr(instance) == repr(plant())
    assert (instance.n_x, instance.n_u) == (2, 1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"A": A * np.nan}, "NaN"),
        ({"A": [[float("inf"), 0], [0, 0]]}, "inf"),
        ({"A": A + 1j}, "complex"),
        ({"A": np.ma.masked_less(A, 0)}, "masked"),
        ({"A": np.zeros((2, 3))}, "square"),
        ({"A": np.zeros((1, 1, 2, 2))}, "4 dimensions"),
        ({"A": [A, np.eye(3)]}, "matrix 2 of A is 3 by 3"),
        ({"A": np.zeros((0, 2, 2))}, "empty"),
        ({"Q": np.stack([np.eye(2)] * 2)}, "stack"),
        ({"R": object()}, "not object"),
        ({"R": "1\0 + 1"}, "null"),
        ({"systems": []}, "empty"),
        ({"time": None}, "^time is missing"),
        ({"boxx": 0.1}, "box"),
    ],
)
def test_bad_input_is_refused(changes: dict[str, object], words: str) -> None:
    with pytest.raises(drlqr.Error, match=words):
        plant(**changes)


def test_jax_arrays() -> None:
    jnp = pytest.importorskip("jax.numpy")
    instance = plant(A=jnp.asarray(np.stack([A, A.T])), B=jnp.asarray(B), R=jnp.asarray(2))
    assert np.array_equal(drlqr.show(instance).nominal.A, A.astype(np.float32))
    result = drlqr.certify(instance, gain=jnp.asarray([[0.25, 0.5]]), time_limit=jnp.asarray(600))
    assert result["K"] == [[0.25, 0.5]]


def test_state_space_models() -> None:
    control = pytest.importorskip("control")
    continuous = control.ss(A, B, np.eye(2), 0)
    sampled = continuous.sample(0.1)
    ours = drlqr.show(drlqr.Instance(continuous, dt=0.1, Q=1, R=1)).nominal
    assert np.allclose(ours.A, sampled.A, rtol=1e-12) and np.allclose(ours.B, sampled.B, rtol=1e-12)
    assert np.array_equal(drlqr.show(drlqr.Instance(sampled, Q=1, R=1)).nominal.A, sampled.A)
    assert drlqr.show(drlqr.Instance([sampled, sampled], Q=1, R=1))["weights"] == [0.5, 0.5]

    conflicts: list[tuple[Any, dict[str, object], str]] = [
        (continuous, {"time": "discrete"}, "continuous"),
        (continuous, {}, "needs dt"),
        (sampled, {"dt": 0.2}, "dt"),
        (sampled, {"A": A}, "both"),
        ([sampled, continuous], {}, "mix"),
        ([sampled, continuous.sample(0.2)], {}, "periods"),
        (control.tf(1, [1, 1]), {}, "StateSpace"),
    ]
    for model, keys, words in conflicts:
        with pytest.raises(drlqr.Error, match=words):
            drlqr.Instance(model, Q=1, R=1, **keys)


def test_a_doubtful_file_gives_one_warning() -> None:
    Path("B.csv").write_text("0,0.5\n1,1.5\n2,2.5\n")  # the first column may be an index
    with pytest.warns(drlqr.ReadingWarning, match="B.csv") as heard:
        drlqr.show(plant(A=np.eye(3) / 2, B=Path("B.csv")))
    assert len(heard) == 1
