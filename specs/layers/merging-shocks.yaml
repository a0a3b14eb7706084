# The merged shock compresses the upper layer threefold, and the fan behind it nearly drains that layer.
name: two strong external shocks that merge
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.9772}
domain: [-5, 7]
time: 1
initial:
  left: [0.27486, 1.33488, 1.15925, 5.42268]
  right: [0.64224, 0.20989, 3.19597, -0.98357]
  at: 0
cells: [400, 800, 1600]
expect:
  converges: true
  conservation: 1.0e-13
