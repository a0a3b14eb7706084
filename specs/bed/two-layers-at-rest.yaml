# The bed has corners and a step.
name: two layers at rest over a bed
system: two-layers-system.yaml
domain: [-1, 1]
time: 1
initial: &rest
  h1: 0.5
  q1: 0
  h2: 1 - max(0, 0.3 - 2*x^2) - 0.1*sign(x - 0.6)
  q2: 0
  z: max(0, 0.3 - 2*x^2) + 0.1*sign(x - 0.6)
boundary: wall
reference: *rest
cells: 100
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {max-error: 1.0e-13}  # round-off
