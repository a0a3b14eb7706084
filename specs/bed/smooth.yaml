# The margins allow for the next term of the error on these meshes.
name: smooth flow over a bed
system: shallow-water-with-bed
parameters: {g: 1}
domain: [0, 2]
time: 0.3
initial: {z: 0.2*sin(pi*x), eta: 1 + 0.05*cos(pi*x), q: 0.3}
boundary: periodic
cells: [100, 200, 400]
order: [1, 2, 3]
expect:
  conservation: 1.0e-12
  where:
    - {order: 1, min-order: {h: 0.9, q: 0.9}}
    - {order: 2, min-order: {h: 1.9, q: 1.9}}
    - {order: 3, min-order: {h: 2.9, q: 2.9}}
