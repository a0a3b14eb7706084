# swashes 1 2 2 6, from a dry bed.
name: SWASHES, a short transcritical channel
system: shallow-water-with-bed
domain: [0, 100]
time: 600
friction: {manning: 0.0328}
steady-bed:
  h: (4/g)^(1/3)*(1 - (x - 50)/200 + (x - 50)^2/30000)
  q: 2
initial: {h: 0, q: 0}
boundary: {left: {q: 2}, right: open}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
