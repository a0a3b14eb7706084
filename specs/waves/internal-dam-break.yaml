# Layers at rest with a step in the interface. Both internal waves are composite.
name: internal dam break
system: two-layer-shallow-water
parameters: {g: 1, r: 0.7}
domain: [-1, 1]
time: 0.6
initial:
  left: [1.7, 0, 0.3, 0]
  right: [0.3, 0, 1.7, 0]
  at: 0
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [2, 3]
expect:
  waves: [1-shock, 2-shock, 2-rarefaction, 3-rarefaction, 3-shock, 4-rarefaction]
  converges: true
  conservation: 1.0e-12
