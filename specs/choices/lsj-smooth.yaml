# LSJ marks every inflection of smooth data. The tiny jumps that it finds there must not stall the
# sub-steps.
name: LSJ detector on smooth data
system: modified-shallow-water
domain: [-1, 1]
time: 0.5
initial: {h: 1 + 0.01*exp(-100*x^2), q: 0.5}
cells: [800, 3200]
detector: lsj
order: 1
expect:
  converges: true
  conservation: 1.0e-12
