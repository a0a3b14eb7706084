# swashes 1 1 1 4.
name: SWASHES, a lake over a bump
system: shallow-water-with-bed
domain: [0, 25]
time: 20
initial: {eta: 0.5, q: 0, z: "max(0, 0.2 - 0.05*(x - 10)^2)"}
boundary: {left: {q: 0}, right: {h: 0.5}}
reference: steady
cells: [67, 200]
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {max-error: 1.0e-13, conservation: 1.0e-13}  # round-off
