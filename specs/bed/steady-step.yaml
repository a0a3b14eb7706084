# A stream that meets the law already. The step lies on an edge of one mesh, and inside a cell of the other.
name: an isolated steady step
system: shallow-water-with-bed
path: hydrostatic
domain: [-1, 1]
time: 1
initial: {left: [2, 1.5, 0], right: {wave: 2-contact, strength: 0.3}, at: 0.1}
cells: [100, 133]
method: [dr-mood, mood, dr]
order: [1, 2, 3]
expect: {waves: [2-contact], max-error: 1.0e-12}  # round-off
