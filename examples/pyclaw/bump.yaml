name: PyClaw on a bump
system: shallow-water-with-bed
domain: [0, 25]
time: 200
initial: {eta: 2, q: 0, z: "max(0, 0.2 - 0.05*(x - 10)^2)"}
boundary: {left: {q: 4.42}, right: {h: 2}}
reference: steady
cells: [50, 100, 200]
solver:
  command: python3 solve.py bed {initial} {time} open {output} --g {g} --hold 4.42 2
expect: {converges: true}
