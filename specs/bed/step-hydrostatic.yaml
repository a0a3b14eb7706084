# The dam break of swashes/step under another law. On these meshes the step lies inside a cell.
name: a step under the hydrostatic law
system: shallow-water-with-bed
path: hydrostatic
domain: [0, 20]
time: 1
initial: {left: [4, 0, 0], right: [1, 0, 1], at: 10}
cells: [201, 801, 3201]
order: [1, 2, 3]
expect:
  middle: [[3.1126836686005297, 4.59616963561112, 0], [1.8885359834472273, 4.59616963561112, 1]]
  tolerance: 1.0e-12
  converges: true
  conservation: 1.0e-12
