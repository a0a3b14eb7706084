# The layers are so alike that they bear little shear. The plain first steps leave more than that.
name: a start that would shear the layers
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.996}
domain: [-1, 13]
time: 1
initial:
  left: [0.7, 3.9, 2, 11.4]
  right: [{wave: 1-fan, strength: 0.73}, {wave: 3-shock, strength: 1.28}]
  at: 0
cells: [200, 400, 800]
method: [dr-mood, dr]
order: [2, 3]
expect:
  converges: true
  conservation: 1.0e-13
  l1-error: {h1: 1.0e-2}  # one cell of the whole jump
