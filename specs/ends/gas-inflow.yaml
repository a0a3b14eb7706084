# Gas is pushed in at one end, at a held density and velocity.
name: an inflow of gas
system: euler
domain: [0, 1]
time: 0.2
initial: {left: {rho: 1, u: 0.2, p: 1}, right: {rho: 1, u: 0.2, p: 1}}
boundary: {left: {rho: 2, u: 0.5}, right: open}
cells: [100, 400, 1600]
expect: {converges: true, conservation: 1.0e-12}
