# swashes 1 2 1 3, from a dry bed.
name: SWASHES, a long supercritical channel by Darcy and Weisbach
system: shallow-water-with-bed
domain: [0, 1000]
time: 1500
friction: {darcy: 0.065}
steady-bed:
  h: (4/g)^(1/3)*(1 - exp(-36*(x/1000 - 0.5)^2)/5)
  q: 2.5
initial: {h: 0, q: 0}
boundary: {left: {h: 0.741514, q: 2.5}, right: open}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
