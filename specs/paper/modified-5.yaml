# The paper's Test 5, with the default detector on. The bounds are 3 % above the errors in its
# table, and 0.05 below its orders, which is what 3 % on one mesh makes of an order.
name: modified 5, orders of accuracy
system: modified-shallow-water
domain: [-1, 1]
time: 0.5
initial: {h: 1 + 0.01*exp(-100*x^2), q: 0.5}
cells: [100, 200, 400, 800, 1600, 3200]
order: [1, 2, 3]
expect:
  conservation: 1.0e-12
  where:
    - {order: 1, cells: 200, l1-error: {h: 6.427e-04, q: 1.978e-04}}
    - {order: 1, cells: 400, l1-error: {h: 3.832e-04, q: 1.154e-04}, min-order: {h: 0.70, q: 0.72}}
    - {order: 1, cells: 800, l1-error: {h: 2.132e-04, q: 6.365e-05}, min-order: {h: 0.79, q: 0.81}}
    - {order: 1, cells: 1600, l1-error: {h: 1.133e-04, q: 3.358e-05}, min-order: {h: 0.86, q: 0.87}}
    - {order: 1, cells: 3200, l1-error: {h: 5.861e-05, q: 1.730e-05}, min-order: {h: 0.90, q: 0.91}}
    - {order: 2, cells: 200, l1-error: {h: 1.360e-05, q: 3.729e-06}}
    - {order: 2, cells: 400, l1-error: {h: 1.854e-06, q: 5.016e-07}, min-order: {h: 2.82, q: 2.84}}
    - {order: 2, cells: 800, l1-error: {h: 2.791e-07, q: 7.292e-08}, min-order: {h: 2.68, q: 2.73}}
    - {order: 2, cells: 1600, l1-error: {h: 5.243e-08, q: 1.287e-08}, min-order: {h: 2.36, q: 2.45}}
    - {order: 2, cells: 3200, l1-error: {h: 1.174e-08, q: 2.709e-09}, min-order: {h: 2.11, q: 2.19}}
    - {order: 3, cells: 200, l1-error: {h: 9.208e-06, q: 2.802e-06}}
    - {order: 3, cells: 400, l1-error: {h: 1.185e-06, q: 3.584e-07}, min-order: {h: 2.91, q: 2.92}}
    - {order: 3, cells: 800, l1-error: {h: 1.483e-07, q: 4.501e-08}, min-order: {h: 2.94, q: 2.94}}
    - {order: 3, cells: 1600, l1-error: {h: 1.854e-08, q: 5.624e-09}, min-order: {h: 2.95, q: 2.95}}
    - {order: 3, cells: 3200, l1-error: {h: 2.287e-09, q: 6.932e-10}, min-order: {h: 2.97, q: 2.97}}
