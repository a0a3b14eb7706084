# A channel whose floor has the width b, and whose walls lean out by Z for each unit of height.
# Manning's friction acts on the wetted perimeter P.
name: trapezoid
variables: [A, Q, b, z]
parameters: {g: 9.81, Z: 2, n: 0.03}
let:
  h: (sqrt(b^2 + 4*Z*A) - b)/(2*Z)
  P: b + 2*h*sqrt(1 + Z^2)
flux: [Q, Q^2/A + g*(b*h^2/2 + Z*h^3/3), 0, 0]
product:
  - [0, 0, 0, 0]
  - [0, 0, -g*h^2/2, g*A]
  - [0, 0, 0, 0]
  - [0, 0, 0, 0]
source: [0, -g*n^2*Q*abs(Q)*P^(4/3)/A^(7/3), 0, 0]
positive: [A, b]
example: [1, 0, 1, 0]
