# Flows that part. Spurious jumps inside fans can stall sub-steps on fine meshes.
name: two fans
system: modified-shallow-water
domain: [-1, 1]
time: 0.2
initial:
  left: [1, 1]
  right: [1, 2]
  at: 0
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-rarefaction, 2-rarefaction]
  converges: true
  conservation: 1.0e-12
