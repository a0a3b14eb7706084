# The data that two strong shocks leave when they meet. No weaker data lead to this 1-shock.
name: an external shock on the second branch of its Hugoniot locus
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.634}
domain: [-7, 8]
time: 1
initial:
  left: [1.343, 6.7545, 0.414, 2.0731]
  right: [4.9122, -9.9115, 0.3613, 0.6344]
  at: 0
cells: [400, 800, 1600]
expect:
  converges: true
  conservation: 1.0e-13
