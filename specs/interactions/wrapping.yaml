# Waves cross the seam of a periodic domain.
name: waves wrap around
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial:
  states:
    - [1, 2]
    - [0.8, 1.2]
    - [1, 2]
  at: [-0.2, 0.8]
boundary: periodic
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  converges: true
  conservation: 1.0e-12
