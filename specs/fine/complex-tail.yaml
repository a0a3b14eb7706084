# Ahead of the fan lie a hundred cells that are just complex, which is no reason to stop.
name: a strong fan that ends on the edge of the hyperbolic region
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.9888760229170193}
domain: [-12, 6]
time: 1
initial:
  left: [1.2118411176086141, -0.7975365182866833, 1.2327080973882467, -0.49508075392953343]
  right: [3.3660748826984164, -11.626121857536784, 0.6508309810491849, -1.8166822610647138]
  at: 0
cells: [1600, 3200, 6400]
slow: true
expect:
  converges: true
  conservation: 1.0e-13
