# swashes 1 2 3 2, from still water.
name: SWASHES, an undulating channel
system: shallow-water-with-bed
domain: [0, 5000]
time: 10000
friction: {manning: 0.03}
steady-bed:
  h: 9/8 + sin(pi*x/500)/4
  q: 2
initial: {eta: 1.125, q: 0}
boundary: {left: {q: 2}, right: {h: 1.125}}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
