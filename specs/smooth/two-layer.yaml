# Smooth periodic layers. The total momentum is conserved too, and each method has its design order;
# minmod slopes lose a little of it at extrema.
name: smooth layers
system: two-layer-shallow-water
parameters: {g: 1, r: 0.9}
domain: [-1, 1]
time: 0.3
initial:
  h1: 1 + 0.2*sin(pi*x)
  q1: 0.05*cos(pi*x)
  h2: 0.8 + 0.1*cos(2*pi*x)
  q2: 0.02
boundary: periodic
cells: [400, 800, 1600]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  conservation: 1.0e-12
  where:
    - {order: 1, min-order: 0.9}
    - {method: dr, order: 2, min-order: 1.8}
    - {method: dr-mood, order: 2, min-order: 1.95}
    - {order: 3, min-order: 2.95}
