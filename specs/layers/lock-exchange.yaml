# The inner fans meet all but on the edge of the hyperbolic region. The figures are from a separate implementation.
name: lock exchange
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.99}
domain: [-1, 1]
time: 0.25
initial: {left: [0.99997, 0, 0.00003, 0], right: [0.00003, 0, 0.99997, 0]}
expect:
  waves: [1-shock, 2-shock, 2-rarefaction, 3-rarefaction, 3-shock, 4-rarefaction]
  speeds: [-3.1381741, -0.3062236, 0.2898933]
  tolerance: 1.0e-7  # their digits
