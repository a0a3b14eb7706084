# swashes 1 4 2 1: a plane surface in a parabola, slowed by a linear friction (Sampson, 2006).
# Its frequency is s = sqrt(8 g 10/3000^2 - 0.001^2)/2 = 0.004642197755374064.
name: SWASHES, Sampson's basin
system: shallow-water-with-bed
domain: [0, 10000]
time: 6000
friction: {linear: 0.001}
boundary: wall
reference:
  z: 10*((x - 5000)/3000)^2
  eta: 10 - 25*exp(-0.001*t)/(4*g)
    - 3000^2*25*exp(-0.001*t)/(80*g^2)*(0.001*0.004642197755374064*sin(2*0.004642197755374064*t)
    + (0.004642197755374064^2 - 0.001^2/4)*cos(2*0.004642197755374064*t))
    - 5*exp(-0.0005*t)/g*(0.004642197755374064*cos(0.004642197755374064*t) + 0.0005*sin(0.004642197755374064*t))*(x - 5000)
  u: 5*exp(-0.0005*t)*sin(0.004642197755374064*t)
cells: [100, 200, 400]
expect: {converges: true, conservation: 1.0e-12}
