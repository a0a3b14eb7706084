# Each jump is a lone shock. Where they meet, the shear grows like the depth, and the critical shear
# only like its root.
name: colliding shocks make the layers unstable
system: two-layer-shallow-water
parameters: {g: 1, r: 0.98}
domain: [-1, 1]
time: 0.4
initial:
  states:
    - [1.5, 1.0725, 1.5, 0.7275]
    - {wave: 4-shock, strength: 0.8}
    - {wave: 1-shock, strength: 0.8}
  at: [-0.3, 0.3]
cells: 200
expect: {stops: loss-of-hyperbolicity}
