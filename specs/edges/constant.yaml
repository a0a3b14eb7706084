# All errors are zero, so there is no order to print, and none to miss.
name: constant state
system: two-layer-shallow-water
parameters: {g: 1, r: 0.9}
domain: [-1, 1]
time: 0.2
initial:
  left: [1, 0.1, 2, 0.3]
  right: [1, 0.1, 2, 0.3]
  at: 0
cells: [1, 3, 50, 100]
boundary: periodic
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect:
  waves: []
  max-error: 0
  min-order: 3
  converges: true
