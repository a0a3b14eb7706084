# The paper's Test 4, whose states are printed transposed.
name: modified 4, fan and shock
system: modified-shallow-water
domain: [-1, 1]
time: 0.25
initial:
  left: [0.6, 1.5]
  right: [0.3, 0.7]
  at: 0
cells: [250, 1000, 4000]
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-rarefaction, 2-shock]
  middle: [[0.4863933988854521, 1.304922681678493]]
  speeds: [3.245408288574895]
  tolerance: 1.0e-12
  conservation: 1.0e-12
  where:
    - {method: [dr-mood, dr], converges: true}
    - {method: mood, converges: false}
