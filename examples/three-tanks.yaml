# Three tanks in a row, with a pump on each outer one. The states are levels about a set point.
name: Three tanks
parameters:
  c: {triangular: [0.3, 0.5, 0.8]}   # flow between neighbours
constants: {drain: 0.1}
time: continuous
dt: 0.2
A: [-c     c    0
     c  -2*c    c
     0     c  -c - drain]
B: [1 0; 0 0; 0 1]
Q: {diag: [1, 4, 1]}
R: 1
K0: [0.9 0.6 0.1; 0.1 0.6 0.8]
