# On smooth data the path does not matter.
system: modified-shallow-water
domain: [-1, 1]
time: 0.5
initial: {h: 1 + 0.01*exp(-100*x^2), q: 0.5}
cells: [250, 500, 1000]
solver:
  command: [python3, solve.py, modified, '{initial}', '{time}', '{boundary}', '{output}']
expect:
  converges: true
