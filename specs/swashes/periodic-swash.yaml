# Carrier and Greenspan's periodic wave on a beach: swashes 1 0 2 2. The reference is SWASHES' own
# output, and the left end follows a fit to the values that SWASHES gives for it.
name: SWASHES, periodic swash
system: shallow-water-with-bed
domain: [0, 20]
time: 12.28
initial: {file: periodic-swash-start.txt, q: 0, z: x/30}
boundary:
  left:
    h: >-
      0.4660199 - 0.0586487*cos(0.2557342*t) + 0.0077191*cos(0.5114685*t) + 0.0005063*cos(0.7672027*t) -
      0.0004004*cos(1.0229369*t) + 0.0000290*cos(1.2786712*t) + 0.0000219*cos(1.5344054*t) -
      0.0000055*cos(1.7901397*t) - 0.0000008*cos(2.0458739*t)
    q: >-
      -0.0714258*sin(0.2557342*t) - 0.0087215*sin(0.5114685*t) + 0.0035482*sin(0.7672027*t) -
      0.0002137*sin(1.0229369*t) - 0.0001651*sin(1.2786712*t) + 0.0000413*sin(1.5344054*t) +
      0.0000051*sin(1.7901397*t) - 0.0000041*sin(2.0458739*t)
  right: wall
reference: {file: periodic-swash-end.txt}
cells: [125, 250, 500]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-12}
