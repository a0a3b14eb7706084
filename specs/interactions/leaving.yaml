# The shock has left by the final time. A ghost cell that copies the last one would send back a
# false wave that no refinement removes.
name: a shock leaves the domain
system: modified-shallow-water
domain: [-1, 1]
time: 0.5
initial:
  left: [1, 1]
  right: [1.8, 0.530039370688997]
  at: -0.8
cells: [100, 333]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
