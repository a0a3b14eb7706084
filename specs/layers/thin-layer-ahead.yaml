# From a plain start the upper layer is thrown ahead of the 4-shock, and stays there in a complex state.
name: a thin layer that would run ahead
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.9975}
domain: [-5, 5]
time: 1
initial:
  left: [0.367, 0.52, 1.245, 1.66]
  right: [{wave: 1-shock, strength: 0.37}, {wave: 2-fan, strength: 1.22}, {wave: 4-shock, strength: 1.57}]
  at: 0
cells: [200, 800, 3200]
expect:
  converges: true
  conservation: 1.0e-13
