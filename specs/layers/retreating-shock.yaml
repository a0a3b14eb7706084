# The 4-shock moves left, so the cells that it leaves lie upstream. It magnifies any error in them.
name: a strong shock that the flow carries backwards
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.9976}
domain: [-14, 2]
time: 1
initial:
  left: [1.708, -7.797, 1.268, -5.803]
  right: [{wave: 1-shock, strength: 0.46}, {wave: 2-fan, strength: 0.25}, {wave: 4-shock, strength: 1.23}]
  at: 0
cells: [200, 800, 3200]
expect:
  converges: true
  conservation: 1.0e-13
  l1-error: {h1: 1.0e-2}  # two cells of the jump at the 4-shock
