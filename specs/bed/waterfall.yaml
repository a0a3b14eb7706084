# The flow is critical at the brink, and runs out over dry land below.
name: a waterfall
system: shallow-water-with-bed
parameters: {g: 1}
domain: [-2, 4]
time: 1
initial: {left: [1, 0, 2], right: [0, 0, 0], at: 0}
order: [1, 2, 3]
expect: {waves: [1-rarefaction, 2-contact, 1-rarefaction], converges: true, conservation: 1.0e-12}
