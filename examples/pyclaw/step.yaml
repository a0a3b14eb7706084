# PyClaw takes the mean depth at a step. Under the default law, it converges to a wrong limit.
name: PyClaw on a step
system: shallow-water-with-bed
path: straight
domain: [0, 20]
time: 1
initial: {left: [4, 0, 0], right: [1, 0, 1], at: 10}
cells: [200, 800, 3200]
solver:
  command: python3 solve.py bed {initial} {time} {boundary} {output} --g {g}
expect: {converges: true}
