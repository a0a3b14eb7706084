# The held discharge sends in a bore, and the held depth a fan.
name: a discharge at one end and a depth at the other
system: shallow-water
parameters: {g: 1}
domain: [0, 1]
time: 0.3
initial: {left: [1, 0], right: [1, 0]}
boundary: {left: {q: 0.5}, right: {h: 0.8}}
order: [1, 2, 3]
expect: {converges: true, conservation: 1.0e-12}
