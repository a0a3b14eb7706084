# A solute that a stream of speed u carries, dissolved (phi) and bound to its sediment (psi).
# It binds at the rate K1, comes free at the rate K2, and decays at the rate lambda.
name: solute
variables: [phi, psi]
parameters: {u: 1, K1: 0.004, K2: 0.002, lambda: 0}
flux: [u*phi, u*psi]
source: [K2*psi - K1*phi - lambda*phi, K1*phi - K2*psi - lambda*psi]
example: [0.001, 0]
