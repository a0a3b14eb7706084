# Three jumps whose shocks have not met yet. Theorem 3.1 makes it exact up to round-off.
name: shocks before they meet
system: modified-shallow-water
domain: [-1, 1]
time: 0.05
initial:
  states:
    - [1, 2]
    - {wave: 2-shock, strength: 0.3}
    - {wave: 1-shock, strength: 0.3}
    - {wave: 2-shock, strength: 0.2}
  at: [-0.6, 0.003, 0.5]
cells: 400
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
