# E. F. Toro, Shock-Capturing Methods for Free-Surface Shallow Flows, 2001.
name: Toro's test 3, a dry bed on the right
system: shallow-water
domain: [0, 50]
time: 4
initial: {left: {h: 1, u: 0}, right: {h: 0, u: 0}, at: 20}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [1-rarefaction], converges: true, conservation: 1.0e-12}
