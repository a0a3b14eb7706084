# The 1-shock of speed -0.5 from (1, 1). The two paths give it the depths 1.679 and 2.095.
# Its right state is from a collocation with Chebyshev's polynomials, to ten digits.
name: modified, a shock of the identity viscosity
system: modified-shallow-water
viscosity: identity
domain: [-1, 1]
time: 0.4
initial: {left: [1, 1], right: [1.9289346350708179, 0.5355326824646048], at: 0.013}
cells: [100, 400]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-shock]
  speeds: [-0.5]
  tolerance: 1.0e-10
  conservation: 1.0e-12
  max-error: 1.0e-9  # the speed's 1e-12, times the cells that the shock crosses
