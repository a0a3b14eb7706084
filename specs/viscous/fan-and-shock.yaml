name: modified, a fan beside a viscous shock
system: modified-shallow-water
viscosity: [[1, 0], [0, 4]]
domain: [-1, 1]
time: 0.4
initial: {left: [1, 1], right: [{wave: 1-shock, strength: 0.6}, {wave: 2-fan, strength: 0.2}], at: 0}
cells: [200, 800, 3200]
expect: {waves: [1-shock, 2-fan], converges: true, conservation: 1.0e-12}
