# The paper's Test 1, an isolated 1-shock. Theorem 3.1 makes it exact up to round-off. MOOD
# converges to another shock.
name: modified 1, isolated shock
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial:
  left: [1, 1]
  right: [1.8, 0.530039370688997]
  at: 0
cells: [250, 1000, 4000]
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-shock]
  speeds: [-0.587450786638754]
  tolerance: 1.0e-12
  conservation: 1.0e-12
  where:
    - {method: [dr-mood, dr], max-error: 1.0e-10}
    - {method: mood, converges: false}
