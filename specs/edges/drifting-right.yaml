# A hydraulic jump at Froude number √3, inside a cell. The discharges are equal but for one bit, so
# only the depth can place it. Theorem 3.1 makes it exact up to round-off.
name: shock of speed 1e-16
system: shallow-water
parameters: {g: 1}
domain: [-1, 1]
time: 1
initial:
  left: [1, 1.7320508075688772]
  right: [2, 1.7320508075688774]
  at: 0.0037
cells: 200
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  max-error: 1.0e-10
  conservation: 1.0e-12
