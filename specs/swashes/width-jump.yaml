# swashes 1.5 1 1 4, from a guess, since a channel cannot be dry.
name: SWASHES, a jump behind a narrows
system: channel
domain: [0, 200]
time: 500
friction: {manning: 0.03, walls: true}
steady-bed:
  h: (1 - sign(x - 120))/2*(0.7 + 0.3*(exp(x/200) - 1))
    + (1 + sign(x - 120))/2*(1.5*exp(0.1*(x/200 - 1))
    - exp(12 - x/10)*(0.154375 + 0.108189*(x - 120)/80 + 2.01431*((x - 120)/80)^2))
  Q: 20
  b: 10 - 5*exp(-10*(x/200 - 0.5)^2)
initial: {h: 0.7 + x/250, Q: 20}
boundary: {left: {h: 0.7, Q: 20}, right: {h: 1.49924}}
reference: steady
cells: [50, 100, 200]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
