"""Designs a gain for a mass on a spring whose B is known to 5%, and proves it stable."""

import numpy as np

import drlqr

A = np.array([[0.0, 1.0], [-2.0, -0.5]])
B = np.array([[0.0], [1.0]])
plant = drlqr.Instance(
    A=A, B=B, Q=np.eye(2), R=1, time="continuous", dt=0.1, box={"B": {"relative": 0.05}}
)

best = drlqr.design(plant)
print("K:", best.K)
print("stabilizes:", best["stabilizes"]["verdict"])
print("mean cost: at most", best["cost"]["upper"])
