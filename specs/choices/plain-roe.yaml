# Roe's first-order scheme. It is path-conservative, and still converges to the wrong shock.
name: plain Roe scheme
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial:
  left: [1, 1]
  right: [1.8, 0.530039370688997]
  at: 0
cells: [250, 1000]
method: mood
order: 1
fluctuation: roe
expect:
  converges: false
  conservation: 1.0e-12
