# swashes 1 1 1 2, from still water. The outflow turns supercritical, and the held depth lets go.
name: SWASHES, transcritical flow over a bump
system: shallow-water-with-bed
domain: [0, 25]
time: 200
initial: {eta: 0.66, q: 0, z: "max(0, 0.2 - 0.05*(x - 10)^2)"}
boundary: {left: {q: 1.53}, right: {h: 0.66}}
reference: steady
cells: [50, 100, 200]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-11}  # round-off over some 20,000 steps
