# swashes 1 8 1 1.
name: SWASHES, a cloud of a solute
system: solute-system.yaml
domain: [0, 1000]
time: 500
boundary: {left: reference, right: open}
reference:
  phi: 0.001*exp(-(x - t - 70)^2/800)*(1 + 2*exp(-0.006*t))/3
  psi: 0.001*exp(-(x - t - 70)^2/800)*(2 - 2*exp(-0.006*t))/3
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
