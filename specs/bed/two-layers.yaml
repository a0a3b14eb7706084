# The margins allow for the next term of the error on these meshes.
name: two layers flow over a bed
system: two-layers-system.yaml
domain: [0, 2]
time: 0.3
initial: {h1: 0.5 + 0.05*cos(pi*x), q1: 0.05, h2: 1 - 0.2*sin(pi*x), q2: 0.1, z: 0.2*sin(pi*x)}
boundary: periodic
cells: [100, 200]
order: [2, 3]
expect:
  conservation: 1.0e-12
  where:
    - {order: 2, min-order: {h1: 1.9, q1: 1.9, h2: 1.9, q2: 1.9}}
    - {order: 3, min-order: {h1: 2.9, q1: 2.9, h2: 2.9, q2: 2.9}}
