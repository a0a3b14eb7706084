# swashes 1 5 1 1 (Berthon et al., 2012). The flow is steady, and wears the bed down evenly.
name: SWASHES, bedload by Grass's law
system: exner
parameters: {k: 0.005}
domain: [0, 15]
time: 7
initial:
  h: &h 1/(x + 1)^(1/3)
  q: 1
  z: 1 - ((x + 1)^(1/3))^2/(2*g) - 1/((x + 1)^(1/3))
reference: &exact
  h: *h
  q: 1
  z: 1 - ((x + 1)^(1/3))^2/(2*g) - 1/((x + 1)^(1/3)) - 0.005*t
boundary: {left: *exact, right: *exact}
cells: [50, 100, 200]
order: [1, 2]
expect: {converges: true}
