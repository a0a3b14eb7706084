# These states meet the jump conditions at speed zero, the wrong way round. Only an entropy fix
# opens the fan.
name: standing expansion shock
system: shallow-water
parameters: {g: 1}
domain: [-1, 1]
time: 0.3
initial:
  left: [2, 1.7320508075688772]
  right: [1, 1.7320508075688772]
  at: 0
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  converges: true
  conservation: 1.0e-12
