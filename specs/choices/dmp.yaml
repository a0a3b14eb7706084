# The paper's detector for orders 2 and 3. Theorem 3.1 makes it exact up to round-off.
name: DMP detector
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial:
  left: [1, 1]
  right: [1.8, 0.530039370688997]
  at: 0
cells: 1000
detector: dmp
order: [2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
