# Three models of one plant, as from system identification, weighted by how often each applies.
name: Three identified models
time: discrete
systems:
  - {weight: 0.5, A: [1.00 0.10; 0.20 0.95], B: [0.005; 0.10]}
  - {weight: 0.3, A: [1.00 0.10; 0.25 0.93], B: [0.004; 0.08]}
  - {weight: 0.2, A: [1.00 0.10; 0.15 0.97], B: [0.006; 0.12]}
Q: 1
R: 1
K0: [4.5 2.8]
