# swashes 1 9 1 3. Its model is a kinematic wave, which carries the depth at one speed.
name: SWASHES, a shower that moves faster than the flow
system:
  name: kinematic-wave
  variables: [h]
  flux: [8*h]
  source: ["5e-5*sin(pi*t/1000)*sin(pi*min(max((x - 10.4*t - 2250)/3600, 0), 1))^2"]
domain: [0, 18000]
time: 1000
initial: {h: 0.25}
# The rain that a characteristic gathers between the times when it enters and leaves the shower.
reference:
  h: 0.25 + 0.0125/pi*(
    (-2*cos(pi/1000*min(max((0 - (x - 8*t - 2250))/(-2.4), 0), t))
      + cos(pi/1000*(1 - 2.4/1.8)*min(max((0 - (x - 8*t - 2250))/(-2.4), 0), t) + pi*(x - 8*t - 2250)/1800)/(1 - 2.4/1.8)
      + cos(pi/1000*(1 + 2.4/1.8)*min(max((0 - (x - 8*t - 2250))/(-2.4), 0), t) - pi*(x - 8*t - 2250)/1800)/(1 + 2.4/1.8))
    - (-2*cos(pi/1000*min(max((3600 - (x - 8*t - 2250))/(-2.4), 0), t))
      + cos(pi/1000*(1 - 2.4/1.8)*min(max((3600 - (x - 8*t - 2250))/(-2.4), 0), t) + pi*(x - 8*t - 2250)/1800)/(1 - 2.4/1.8)
      + cos(pi/1000*(1 + 2.4/1.8)*min(max((3600 - (x - 8*t - 2250))/(-2.4), 0), t) - pi*(x - 8*t - 2250)/1800)/(1 + 2.4/1.8)))
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
