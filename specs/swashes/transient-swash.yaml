# Carrier and Greenspan's transient wave on a beach: swashes 1 0 2 1. The reference is SWASHES' own
# output, and the left end follows a fit to the values that SWASHES gives for it.
name: SWASHES, transient swash
system: shallow-water-with-bed
domain: [0, 20]
time: 15
initial: {file: transient-swash-start.txt, q: 0, z: 0.02*x}
boundary:
  left:
    h: >-
      0.314044589 + t*(-2.86724954e-06 + t*(-3.74368192e-05 + t*(-6.33678967e-06 + t*(3.15079311e-06 +
      t*(-9.52511503e-07 + t*(1.73498804e-07 + t*(-1.94909444e-08 + t*(1.32040723e-09 +
      t*(-4.84330103e-11 + t*(7.29954896e-13))))))))))
    q: >-
      -5.71025528e-07 + t*(0.00139576926 + t*(-1.12077863e-05 + t*(1.48648644e-05 + t*(-5.31844363e-06 +
      t*(1.56011862e-06 + t*(-2.82383421e-07 + t*(3.1620359e-08 + t*(-2.13960779e-09 + t*(7.844685e-11 +
      t*(-1.18175341e-12))))))))))
  right: wall
reference: {file: transient-swash-end.txt}
cells: [125, 250, 500]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-12}
