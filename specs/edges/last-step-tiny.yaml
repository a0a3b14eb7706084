# The fastest speed is 2, so twenty steps end within round-off of the final time, or just before it.
# Theorem 3.1 makes it exact up to round-off.
name: last step tiny
system: modified-shallow-water
domain: [-1, 1]
time: 0.050000000000001
initial:
  left: [1, 1]
  right: [1.8, 0.530039370688997]
  at: 0
cells: 200
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
