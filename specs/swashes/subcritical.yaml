# swashes 1 1 1 1, from still water.
name: SWASHES, subcritical flow over a bump
system: shallow-water-with-bed
domain: [0, 25]
time: 200
initial: {eta: 2, q: 0, z: "max(0, 0.2 - 0.05*(x - 10)^2)"}
boundary: {left: {q: 4.42}, right: {h: 2}}
reference: steady
cells: [50, 100, 200]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
