# Test 2 on meshes fine enough to stall unbounded sub-steps, and to expose a small wrong limit. The
# start-up error echoes between the shocks and changes sign near 8000 cells, where it is smaller than
# the trend; these meshes lie to either side of that.
name: two shocks on fine meshes
system: modified-shallow-water
domain: [-1, 1]
time: 0.15
initial:
  left: [1, 1]
  right: [1.5, 0.1855893974385]
  at: 0
cells: [1000, 4000, 16000, 64000]
order: [1, 2, 3]
slow: true
expect:
  converges: true
  conservation: 1.0e-12
