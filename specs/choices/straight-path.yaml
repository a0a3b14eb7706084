# A shock of the straight path, which is no shock of the default one. Theorem 3.1 makes it exact up
# to round-off.
name: straight path
system: modified-shallow-water
domain: [-1, 1]
path: straight
time: 0.15
initial:
  left: [1, 1]
  right: {wave: 1-shock, strength: 0.5}
  at: 0
cells: 500
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
