# A singular viscosity, [[a, a], [b, b]]. With w = u + v and k = b/(a + b), a shock has the mean of w as its
# speed, and v - k w grows by the factor exp([w]/speed). Here that is from -1.25 to -1.25/e.
name: coupled Burgers, a singular viscosity
system: coupled-burgers
viscosity: [[1, 1], [3, 3]]
domain: [-1, 2]
time: 0.5
initial: {left: [2, 1], right: [0.25 + 1.25*exp(-1), 0.75 - 1.25*exp(-1)], at: 0}
cells: [100, 400]
expect:
  waves: [2-shock]
  speeds: [2]
  tolerance: 1.0e-10
  max-error: 1.0e-9  # the speed's 1e-12, times the cells that the shock crosses
