# swashes 1 5 1 2 (Berthon et al., 2012). The flow is steady, and wears the bed down evenly.
name: SWASHES, bedload by Meyer-Peter and Müller's law
system:
  name: meyer-peter
  variables: [h, q, z]
  parameters: {g: 9.81, a: 0.00281563, c: 0.011803392}  # c is the square of the velocity that moves the grains
  let: {u: q/h}
  flux: [q, q*u + g*h^2/2, a*(u^2 - c)^1.5]
  product: [[0, 0, 0], [0, 0, g*h], [0, 0, 0]]
  positive: [h]
domain: [0, 15]
time: 7
initial:
  h: &h 1/sqrt((0.005*(x + 1)/a)^(2/3) + c)
  q: 1
  z: 1 - (sqrt((0.005*(x + 1)/a)^(2/3) + c))^2/(2*g) - 1/(sqrt((0.005*(x + 1)/a)^(2/3) + c))
reference: &exact
  h: *h
  q: 1
  z: 1 - (sqrt((0.005*(x + 1)/a)^(2/3) + c))^2/(2*g) - 1/(sqrt((0.005*(x + 1)/a)^(2/3) + c)) - 0.005*t
boundary: {left: *exact, right: *exact}
cells: [50, 100, 200]
order: [1, 2]
expect: {converges: true}
