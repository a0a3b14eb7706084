# E. F. Toro, Shock-Capturing Methods for Free-Surface Shallow Flows, 2001.
name: Toro's test 1, a sonic fan and a shock
system: shallow-water
domain: [0, 50]
time: 7
initial: {left: {h: 1, u: 2.5}, right: {h: 0.1, u: 0}, at: 10}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [1-rarefaction, 2-shock], converges: true, conservation: 1.0e-12}
