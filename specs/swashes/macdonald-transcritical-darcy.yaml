# swashes 1 2 1 5, from a dry bed.
name: SWASHES, a long transcritical channel by Darcy and Weisbach
system: shallow-water-with-bed
domain: [0, 1000]
time: 4000
friction: {darcy: 0.042}
steady-bed:
  h: (4/g)^(1/3)*(1 - tanh(3*(min(x, 500)/1000 - 0.5))/3 - tanh(6*(max(x, 500)/1000 - 0.5))/6)
  q: 2
initial: {h: 0, q: 0}
boundary: {left: {q: 2}, right: open}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
