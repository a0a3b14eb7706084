# A fan across speed zero. Without an entropy fix Roe's scheme keeps an expansion shock there, and
# with a poor one a glitch of one cell. The bound is a twentieth of the fan's height; its corners
# alone leave a fiftieth at first order.
name: transonic fan
system: modified-shallow-water
domain: [-1, 1]
time: 0.5
initial:
  left: [1.4, 1]
  right: {wave: 1-rarefaction, strength: 0.7}
  at: 0
cells: [200, 800, 3200]
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-rarefaction]
  converges: true
  conservation: 1.0e-12
  where:
    - {cells: 3200, max-error: {h: 0.035}}
