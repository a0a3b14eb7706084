# The two fans would meet at a negative depth.
name: vacuum
system: modified-shallow-water
domain: [-1, 1]
time: 0.1
initial:
  left: [1, 1]
  right: [1, 9]
  at: 0
cells: 200
expect: {stops: vacuum}
