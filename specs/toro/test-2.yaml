# E. F. Toro, Shock-Capturing Methods for Free-Surface Shallow Flows, 2001.
name: Toro's test 2, two fans and a nearly dry bed
system: shallow-water
domain: [0, 50]
time: 2.5
initial: {left: {h: 1, u: -5}, right: {h: 1, u: 5}, at: 25}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [1-rarefaction, 2-rarefaction], converges: true, conservation: 1.0e-12}
