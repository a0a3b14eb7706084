# The paper's detector for order 1. Theorem 3.1 makes it exact up to round-off.
name: LSJ detector
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial:
  left: [1, 1]
  right: [1.8, 0.530039370688997]
  at: 0
cells: 1000
detector: lsj
order: 1
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
