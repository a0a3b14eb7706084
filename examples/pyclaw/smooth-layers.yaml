# Shows that the benchmark's two-layer peer solves the same equations.
system: two-layer-shallow-water
domain: [-1, 1]
time: 0.1
boundary: periodic
initial: {h1: 1 + 0.1*sin(pi*x), q1: 0.05, h2: 1 + 0.05*cos(pi*x), q2: 0}
cells: [250, 500, 1000]
solver:
  command: [python3, solve.py, two_layer, '{initial}', '{time}', '{boundary}', '{output}']
expect:
  converges: true
