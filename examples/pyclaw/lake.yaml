name: PyClaw on a lake
system: shallow-water-with-bed
domain: [0, 25]
time: 20
initial: {eta: 0.5, q: 0, z: "max(0, 0.2 - 0.05*(x - 10)^2)"}
boundary: wall
cells: [100, 200]
solver:
  command: python3 solve.py bed {initial} {time} {boundary} {output} --g {g}
expect: {converges: true}
