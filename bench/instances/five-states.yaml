# Two carts on a spring, driven through a motor with a lag.
name: Five states, two parameters
parameters:
  k: {uniform: [0.5, 2]}
  m: {uniform: [0.6, 1.4]}
time: continuous
dt: 0.1
A:
  - [0, 1, 0, 0, 0]
  - [-k, -0.2, k, 0.1, 1]
  - [0, 0, 0, 1, 0]
  - [k/m, 0.1/m, -k/m, -0.2/m, 0]
  - [0, 0, 0, 0, -4]
B:
  - [0]
  - [0]
  - [0]
  - [0]
  - [4]
Q: 1
R: 1
K0:
  - [0.91, 1.96, 0.43, 1.14, 0.65]
