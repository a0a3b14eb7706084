# Andrianov's data with three solutions (2005). The judge takes the nearest.
name: a step with three solutions
system: shallow-water-with-bed
parameters: {g: 2}
domain: [-1, 1]
time: 0.4
initial: {left: [0.15, 0.15, 1.5], right: [0.4, -0.88, 1.1]}
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-12}
