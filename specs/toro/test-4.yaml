# E. F. Toro, Shock-Capturing Methods for Free-Surface Shallow Flows, 2001.
name: Toro's test 4, a dry bed on the left
system: shallow-water
domain: [0, 50]
time: 4
initial: {left: {h: 0, u: 0}, right: {h: 1, u: 0}, at: 30}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [2-rarefaction], converges: true, conservation: 1.0e-12}
