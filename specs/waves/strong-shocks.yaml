# Smeared, such a shock is far from a single Roe wave, and must still be found and sharpened.
name: very strong shocks
system: modified-shallow-water
domain: [-1, 1]
time: 0.02
initial:
  left: [1, 50]
  right: [1, 1]
  at: 0
cells: [200, 800, 3200]
method: [dr-mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-shock, 2-shock]
  converges: true
  conservation: 1.0e-12
