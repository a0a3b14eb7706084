# A flow that leaves a wall at more than twice its celerity leaves the bed dry.
name: a wall dries out
system: shallow-water
parameters: {g: 1}
domain: [-1, 1]
time: 0.1
initial:
  left: [1, 3]
  right: [1, 3]
  at: 0
boundary: wall
cells: 200
expect: {stops: vacuum}
