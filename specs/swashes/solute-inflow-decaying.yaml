# swashes 1 8 1 4.
name: SWASHES, an inflow of a solute that decays
system: solute-system.yaml
parameters: {lambda: 0.003}
domain: [0, 1000]
time: 500
initial: {phi: 0, psi: 0}
boundary: {left: {phi: 0.001, psi: 0}, right: open}
reference:
  phi: 0.001*(1 - sign(x - t))/2*(1 + 2*exp(-0.006*x))/3*exp(-lambda*x)
  psi: 0.001*(1 - sign(x - t))/2*(2 - 2*exp(-0.006*x))/3*exp(-lambda*x)
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
