# swashes 1 4 1 1: five periods of a plane surface in a parabola (Thacker, 1981).
name: SWASHES, Thacker's basin
system: shallow-water-with-bed
domain: [0, 4]
time: 10.030333403553236
initial:
  z: 0.5*((x - 2)^2 - 1)
  h: max(0, 0.5*(1 - (x - 1.5)^2))
  u: 0
boundary: wall
reference:
  h: max(0, 0.5*(1 - (x - 2 + 0.5*cos(sqrt(g)*t))^2))
  u: 0.5*sqrt(g)*sin(sqrt(g)*t)
cells: [100, 200, 400]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-12}
