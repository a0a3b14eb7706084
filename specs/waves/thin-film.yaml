# The middle depth solves 2 (1 - √h) = (h - ε) √((h + ε) / (2 h ε)) for ε = 1e-12.
name: dam break onto a film
system: shallow-water
parameters: {g: 1}
domain: [-5, 5]
time: 1
initial: {left: [1, 0], right: [1.0e-12, 0]}
order: [1, 2, 3]
expect:
  middle: [[2.82367e-6, 5.63786e-6]]
  tolerance: 1.0e-11  # the six digits above
  converges: true
  conservation: 1.0e-12
