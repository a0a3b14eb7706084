# Behind this shock the flow is thirty times slower. Roe's split of its jump is so far off that the
# error would double in every cell that the shock crosses.
name: a shock that nearly stops the flow
system: modified-shallow-water
path: straight
domain: [-1, 1]
time: 4
initial:
  left: [0.24, 0.05]
  right: [{wave: 1-shock, strength: 1.48}, {wave: 2-shock, strength: 0.01}]
  at: 0
cells: [200, 400, 800]
method: [dr-mood, dr]
order: [1, 2]
expect:
  waves: [1-shock, 2-shock]
  converges: true
