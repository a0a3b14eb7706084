# swashes 1 2 1 2, from a dry bed.
name: SWASHES, a long subcritical channel by Manning
system: shallow-water-with-bed
domain: [0, 1000]
time: 3000
friction: {manning: 0.033}
steady-bed:
  h: (4/g)^(1/3)*(1 + exp(-16*(x/1000 - 0.5)^2)/2)
  q: 2
initial: {h: 0, q: 0}
boundary: {left: {q: 2}, right: {h: 0.748324}}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
