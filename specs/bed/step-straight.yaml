# The dam break of swashes/step under another law. On these meshes the step lies inside a cell.
name: a step under the straight law
system: shallow-water-with-bed
path: straight
domain: [0, 20]
time: 1
initial: {left: [4, 0, 0], right: [1, 0, 1], at: 10}
cells: [201, 801, 3201]
order: [1, 2, 3]
expect:
  middle: [[3.0856105717135716, 4.704819223214315, 0], [1.9035865133260808, 4.704819223214315, 1]]
  tolerance: 1.0e-12
  converges: true
  conservation: 1.0e-12
