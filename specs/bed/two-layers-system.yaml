# Two layers, 1 above 2, over a bed z.
name: two-layers-over-a-bed
variables: [h1, q1, h2, q2, z]
parameters: {g: 1, r: 0.8}
flux: [q1, q1^2/h1 + g*h1^2/2, q2, q2^2/h2 + g*h2^2/2, 0]
product:
  - [0, 0, 0, 0, 0]
  - [0, 0, g*h1, 0, g*h1]
  - [0, 0, 0, 0, 0]
  - [r*g*h2, 0, 0, 0, g*h2]
  - [0, 0, 0, 0, 0]
positive: [h1, h2]
