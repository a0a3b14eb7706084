# swashes 1 3 1 2. Stoker's dam break, swashes 1 3 1 1, is waves/dam-break.
name: SWASHES, a dam break on a dry bed
system: shallow-water
domain: [0, 10]
time: 6
initial: {left: [0.005, 0], right: [0, 0], at: 5}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [1-rarefaction], converges: true, conservation: 1.0e-12}
