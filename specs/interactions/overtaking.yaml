# One 2-shock catches another. The reference is the oracle's solution of the collision.
name: a shock overtakes another
system: modified-shallow-water
domain: [-1, 1]
time: 0.7
initial:
  states:
    - [1, 1]
    - {wave: 2-shock, strength: 0.3}
    - {wave: 2-shock, strength: 0.3}
  at: [-0.7, -0.6]
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  converges: true
  conservation: 1.0e-12
