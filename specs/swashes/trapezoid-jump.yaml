# swashes 1.5 1 2 2, from the steady flow itself.
name: SWASHES, a transition and a jump in a trapezoid
system: trapezoid-system.yaml
domain: [0, 400]
time: 200
steady-bed: &flow
  h: (1 - sign(x - 120))/2*(0.9 + 0.25*(exp(-x/40) - 1) + 0.25*exp(15*(x/400 - 0.3)))
    + (1 + sign(x - 120))/2*(1.5*exp(0.16*(x/400 - 1)) - 0.3*exp(2*(x/400 - 1))
    + exp(-0.09*(x - 120))*(-0.183691 + 1.519577*(x - 120)/280 - 18.234429*((x - 120)/280)^2))
  Q: 20
  b: 10 - 5*exp(-50*(x/400 - 1/3)^2) - 5*exp(-50*(x/400 - 2/3)^2)
reference: *flow
boundary: {left: {Q: 20}, right: {h: 1.2}}
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
