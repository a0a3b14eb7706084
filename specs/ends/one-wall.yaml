# A bore comes back from the wall, and leaves nothing at the open end.
name: a wall at one end only
system: shallow-water
parameters: {g: 1}
domain: [0, 1]
time: 0.7
initial: {left: [1, -0.2], right: [1, -0.2]}
boundary: {left: wall, right: open}
cells: 200
order: [1, 2, 3]
expect: {max-error: 1.0e-10}
