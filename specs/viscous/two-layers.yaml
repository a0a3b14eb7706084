# An internal and an external shock. The middle state is from a collocation with Chebyshev's polynomials, to eight digits.
name: two layers, two shocks of the identity viscosity
system: two-layer-shallow-water
viscosity: identity
domain: [-1, 5]
time: 1
initial:
  left: [1.164817, -0.0497756, 0.8134379, 0.0391596]
  right: [1.178914520439724, -0.8061957172089224, 0.5031112001468105, -0.3639624983005332]
  at: 0
cells: [100, 400]
expect:
  waves: [3-shock, 4-shock]
  speeds: [0.29481609321170754, 3.8932032177712887]
  tolerance: 1.0e-8
  conservation: 1.0e-12
  max-error: 1.0e-9  # the speeds' 1e-12, times the cells that a shock crosses
