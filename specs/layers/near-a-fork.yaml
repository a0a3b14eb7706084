# The data that two strong shocks leave when they meet. The 1-shock is weaker than the whole jump,
# and has a twin of almost the same speed.
name: an external shock near a fork of its Hugoniot locus
system: two-layer-shallow-water
parameters: {g: 9.81, r: 0.45564509377816853}
domain: [-19, 1]
time: 1
initial:
  left: [1.2899827738491363, -5.921761882906597, 1.7588293108567292, -9.841696524562943]
  right: [6.62728077720665, -100.80595264871317, 2.671796289164676, -24.649749061344274]
  at: 0
cells: [200, 400, 800]
expect:
  converges: true
  conservation: 1.0e-13
