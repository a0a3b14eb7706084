# swashes 1 2 2 4, from a dry bed.
name: SWASHES, a short supercritical channel
system: shallow-water-with-bed
domain: [0, 100]
time: 200
friction: {manning: 0.03}
steady-bed:
  h: (4/g)^(1/3)*(1 - exp(-4*(x/100 - 0.5)^2)/4)
  q: 2
initial: {h: 0, q: 0}
boundary: {left: {h: 0.673334, q: 2}, right: open}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
