# A bore runs into still water and comes back from the wall. The reference is the oracle's solution
# of its collision with its mirror image.
name: a shock reflects from a wall
system: shallow-water
parameters: {g: 1}
domain: [-1, 1]
time: 0.6
initial:
  left: [2, 1.7320508075688772]
  right: [1, 0]
  at: 0.5
boundary: wall
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  converges: true
  conservation: 1.0e-12
