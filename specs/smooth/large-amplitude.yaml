# Test 5 is too nearly linear to see the terms of the third-order polynomial that hold derivatives
# of A. With the sign that the paper prints, the order here is 2.8.
name: large smooth bump
system: modified-shallow-water
domain: [-1, 1]
time: 0.1
initial: {h: 1 + 0.3*exp(-100*x^2), q: 0.5}
cells: [400, 800, 1600]
order: [2, 3]
expect:
  conservation: 1.0e-12
  where:
    - {order: 2, min-order: 1.95}
    - {order: 3, min-order: 2.95}
