# swashes 1.5 1 1 1, from a guess, since a channel cannot be dry.
name: SWASHES, a subcritical flow through a narrows
system: channel
domain: [0, 200]
time: 500
friction: {manning: 0.03, walls: true}
steady-bed:
  h: 0.9 + 0.3*exp(-20*(x/200 - 0.5)^2)
  Q: 20
  b: 10 - 5*exp(-10*(x/200 - 0.5)^2)
initial: {h: 1, Q: 20}
boundary: {left: {Q: 20}, right: {h: 0.902021}}
reference: steady
cells: [50, 100, 200]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
