# With the path's own Roe matrix, PyClaw still converges to another shock.
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial: {left: [1, 1], right: [1.8, 0.530039370688997]}
cells: [250, 500, 1000]
solver:
  command: [python3, solve.py, modified, '{initial}', '{time}', '{boundary}', '{output}']
expect:
  converges: false
