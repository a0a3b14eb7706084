# swashes 1 2 2 2, from still water.
name: SWASHES, a short channel with a transition and a jump
system: shallow-water-with-bed
domain: [0, 100]
time: 1000
friction: {manning: 0.0328}
steady-bed:
  h: (1 - sign(x - 200/3))/2*((4/g)^(1/3)*(4/3 - x/100) - 9*x/1000*(x/100 - 2/3))
    + (1 + sign(x - 200/3))/2*((4/g)^(1/3)*(0.674202*((x/100 - 2/3)^4 + (x/100 - 2/3)^3)
    - 21.7112*(x/100 - 2/3)^2 + 14.492*(x/100 - 2/3) + 1.4305))
  q: 2
initial: {eta: 2.87871, q: 0}
boundary: {left: {q: 2}, right: {h: 2.87871}}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
