# Smooth layers near their critical shear are squeezed, which raises the shear past it.
name: layers turn unstable
system: two-layer-shallow-water
parameters: {g: 1, r: 0.98}
domain: [-1, 1]
time: 0.4
initial:
  h1: 1
  q1: 0.095 - 0.5*sin(pi*x)
  h2: 1
  q2: -0.095 - 0.5*sin(pi*x)
boundary: periodic
cells: 400
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {stops: loss-of-hyperbolicity}
