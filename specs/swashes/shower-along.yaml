# swashes 1 9 1 1. Its model is a kinematic wave, which carries the depth at one speed.
name: SWASHES, a shower that moves with the flow
system:
  name: kinematic-wave
  variables: [h]
  flux: [8*h]
  source: ["5e-5*sin(pi*t/1000)*sin(pi*min(max((x - 8*t - 2250)/3600, 0), 1))^2"]
domain: [0, 18000]
time: 1000
initial: {h: 0.25}
reference:
  h: 0.25 + 0.05/pi*(1 - cos(pi*t/1000))*sin(pi*min(max((x - 8*t - 2250)/3600, 0), 1))^2
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
