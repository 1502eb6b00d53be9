# A DC motor (angle, speed, current) whose matrices were saved from Octave and NumPy.
name: Motor read from files
time: continuous
dt: 0.05
A: {file: data/motor.mat, variable: A}
B: {file: data/motor.mat, variable: B}
box: {B: {relative: 0.1}}
Q: data/motor-Q.csv
R: 1
K0: data/motor-K0.npy
