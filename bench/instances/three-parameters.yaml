# Two carts on a spring, with uncertain stiffness, mass and damping.
name: Four states, three parameters
parameters:
  k: {uniform: [0.5, 2]}
  m: {uniform: [0.7, 1.3]}
  c: {uniform: [0.05, 0.4]}
time: continuous
dt: 0.1
A:
  - [0, 1, 0, 0]
  - [-k, -c, k, c]
  - [0, 0, 0, 1]
  - [k/m, c/m, -k/m, -c/m]
B:
  - [0, 0]
  - [1, 0]
  - [0, 0]
  - [0, 1/m]
Q: 1
R: 1
K0:
  - [0.55, 1.32, 0.46, 0.48]
  - [0.46, 0.48, 0.55, 1.32]
