# swashes 1.5 1 1 2, from a guess, since a channel cannot be dry.
name: SWASHES, a supercritical flow through a narrows
system: channel
domain: [0, 200]
time: 300
friction: {manning: 0.03, walls: true}
steady-bed:
  h: 0.5 + 0.5*exp(-20*(x/200 - 0.5)^2)
  Q: 20
  b: 10 - 5*exp(-10*(x/200 - 0.5)^2)
initial: {h: 0.5, Q: 20}
boundary: {left: {h: 0.503369, Q: 20}, right: open}
reference: steady
cells: [50, 100, 200]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
