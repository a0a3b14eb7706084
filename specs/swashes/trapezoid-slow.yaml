# swashes 1.5 1 2 1, from the steady flow itself.
name: SWASHES, a subcritical flow in a trapezoid
system: trapezoid-system.yaml
domain: [0, 400]
time: 200
steady-bed: &flow
  h: 0.9 + 0.3*exp(-40*(x/400 - 1/3)^2) + 0.2*exp(-35*(x/400 - 2/3)^2)
  Q: 20
  b: 10 - 5*exp(-50*(x/400 - 1/3)^2) - 5*exp(-50*(x/400 - 2/3)^2)
reference: *flow
boundary: {left: {Q: 20}, right: {h: 0.904094}}
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
