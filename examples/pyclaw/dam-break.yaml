# PyClaw's stock solver on a conservative system: an outside check on the oracle and the judge.
system: shallow-water
domain: [-1, 1]
time: 0.15
initial: {left: [2, 0], right: [1, 0]}
cells: [250, 500, 1000]
solver:
  command: [python3, solve.py, classical, '{initial}', '{time}', '{boundary}', '{output}']
expect:
  converges: true
