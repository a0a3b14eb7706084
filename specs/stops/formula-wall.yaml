# At the right wall the flow leaves at 2.5, which is more than twice its celerity.
name: smooth data leave a wall dry
system: shallow-water
parameters: {g: 1}
domain: [0, 1]
time: 0.05
initial:
  h: 1
  q: -2.5*x
boundary: wall
cells: 200
expect: {stops: vacuum}
