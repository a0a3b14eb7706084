# The speed has its minimum inside this shock, so the jump from the mixed cell to the right state
# looks like a fan. Theorem 3.1 makes it exact up to round-off.
name: nearly sonic shock
system: modified-shallow-water
domain: [-1, 1]
path: straight
time: 0.5
initial:
  left: [1, 0.20075944756082437]
  right: [1.3737257154983522, 0.09425509150942654]
  at: 0.0125
cells: 40
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
