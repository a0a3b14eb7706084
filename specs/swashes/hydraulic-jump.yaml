# swashes 1 1 1 3, from still water. The jump stands at x = 11.6656183843.
name: SWASHES, a hydraulic jump behind a bump
system: shallow-water-with-bed
domain: [0, 25]
time: 400
initial: {eta: 0.33, q: 0, z: "max(0, 0.2 - 0.05*(x - 10)^2)"}
boundary: {left: {q: 0.18}, right: {h: 0.33}}
reference: steady
cells: [50, 100, 200]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
