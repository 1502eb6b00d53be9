# A nominal model whose six entries are each known only to within a tolerance.
name: Entrywise box
time: discrete
A: [0.9 0.2; -0.1 0.8]
B: [0.1; 1]
box:
  A: 0.01                # every entry, plus or minus this
  B: {relative: 0.05}    # plus or minus 5%
Q: 1
R: 1
K0: [0.3 0.6]
