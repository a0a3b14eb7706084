# E. F. Toro, Shock-Capturing Methods for Free-Surface Shallow Flows, 2001.
name: Toro's test 5, a bed that dries
system: shallow-water
domain: [0, 50]
time: 5
initial: {left: {h: 0.1, u: -3}, right: {h: 0.1, u: 3}, at: 25}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [1-rarefaction, 2-rarefaction], converges: true, conservation: 1.0e-12}
