# swashes 1 2 1 7, from a dry bed.
name: SWASHES, a long channel with a jump by Darcy and Weisbach
system: shallow-water-with-bed
domain: [0, 1000]
time: 4000
friction: {darcy: 0.0425}
steady-bed:
  h: (1 - sign(x - 500))/2*((4/g)^(1/3)*(0.9 - exp(-x/250)/6))
    + (1 + sign(x - 500))/2*((4/g)^(1/3)*(1 + 0.8*exp(x/1000 - 1) - 0.348427*exp(10 - x/50)
    + 0.552264*exp(20 - x/25) - 0.55558*exp(30 - 3*x/50)))
  q: 2
initial: {h: 0, q: 0}
boundary: {left: {h: 0.543791, q: 2}, right: {h: 1.33475}}
reference: steady
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
