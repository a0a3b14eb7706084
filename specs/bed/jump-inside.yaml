# The fan ends on the step, and a hydraulic jump stands half way down it.
name: a jump inside a step
system: shallow-water-with-bed
parameters: {g: 2}
domain: [-1, 1]
time: 0.3
initial: {left: [3.5, 3.5, 1.5], right: [0.5, -1.2268748799434477, 1.1]}
order: [1, 2, 3]
expect:
  waves: [1-rarefaction, 2-contact, 1-shock, 2-contact, 3-shock]
  converges: true
  conservation: 1.0e-12
