# swashes 1 0 1 1, from a dry slope. On the coarse meshes the bed falls by many depths in a cell.
name: SWASHES, supercritical flow down a plane
system: shallow-water-with-bed
domain: [0, 10]
time: 10
initial: {h: 0, q: 0, z: 2 - 0.15*x}
boundary: {left: {h: 0.02, q: 0.01}, right: open}
reference: steady
cells: [100, 200, 400]
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-12}
