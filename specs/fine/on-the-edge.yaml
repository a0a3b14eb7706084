# The fan of `layers/on-the-edge`, whose error pauses near 3200 cells.
# From there on it must fall as that of a smeared contact does.
name: a fan that ends on the edge of the hyperbolic region, on fine meshes
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.997638530291076}
domain: [-9, 1]
time: 1
initial:
  left: [0.5049549841648366, -1.1597815547836106, 0.23499445966817617, -0.5301953487393274]
  right: [1.3645303216207019, -6.434448375244598, 0.14350845556248928, -0.6498896421073151]
  at: 0
cells: [3200, 12800]
slow: true
expect:
  converges: true
  min-order: 0.5
