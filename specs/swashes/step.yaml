# swashes 1 7 1 1. The depths beside the step are those of the energy law, to thirteen digits.
name: SWASHES, a dam break over a step
system: shallow-water-with-bed
domain: [0, 20]
time: 1
initial: {left: [4, 0, 0], right: [1, 0, 1], at: 10}
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect:
  waves: [1-rarefaction, 2-contact, 3-shock]
  middle: [[3.092284592224552, 4.6782168176546595, 0], [1.8999144480452024, 4.6782168176546595, 1]]
  tolerance: 1.0e-12
  converges: true
  conservation: 1.0e-12
