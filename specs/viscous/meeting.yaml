# A 2-shock and a 1-shock meet, and two others leave. The viscosity depends on the state.
name: modified, viscous shocks that meet
system: modified-shallow-water
viscosity: [[1, 0], [0, 1 + h]]
domain: [-1, 1.5]
time: 0.7
initial:
  states: [[1.3, 2.2], {wave: 2-shock, strength: 0.3}, {wave: 1-shock, strength: 0.4}]
  at: [-0.8, 0]
cells: [100, 400]
order: [1, 2, 3]
expect:
  conservation: 1.0e-12
  max-error: 1.0e-9  # the speeds' 1e-12, times the cells that a shock crosses
