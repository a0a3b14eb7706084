//! A two-layer state in depths and velocities, with gravity 1, and its characteristic speeds.

/// A layer thinner than this share of the total depth counts as dry. Its internal speeds, which
/// differ by the square root of its depth, can no longer be told apart reliably.
const DRY: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(super) struct Flow {
    pub depths: [f64; 2],
    pub velocities: [f64; 2],
}

/// What ends a wave curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Barrier {
    Dry,
    ComplexSpeeds,
    Numerical,
}

/// A barrier, and the last good state before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Obstacle {
    pub barrier: Barrier,
    pub family: usize,
    pub flow: Flow,
}

impl Obstacle {
    pub fn mirrored(self) -> Self {
        Self { family: 5 - self.family, flow: self.flow.mirrored(), ..self }
    }
}

impl Flow {
    pub fn mirrored(&self) -> Self {
        Self { velocities: self.velocities.map(|velocity| -velocity), ..*self }
    }

    pub fn blocked(self, barrier: Barrier, family: usize) -> Obstacle {
        Obstacle { barrier, family, flow: self }
    }

    pub fn mean_velocity(&self) -> f64 {
        let ([h1, h2], [u1, u2]) = (self.depths, self.velocities);
        (h1 * u1 + h2 * u2) / (h1 + h2)
    }

    pub fn is_dry(&self) -> bool {
        self.depths[0].min(self.depths[1]) < DRY
    }

    /// For each layer, `speed - u` and `(speed - u)² - h`. The characteristic polynomial is the
    /// product of the latter two, less `r h1 h2`.
    pub fn relative(&self, speed: f64) -> ([f64; 2], [f64; 2]) {
        let lag = [speed - self.velocities[0], speed - self.velocities[1]];
        (lag, [lag[0] * lag[0] - self.depths[0], lag[1] * lag[1] - self.depths[1]])
    }

    fn newton_step(&self, r: f64, speed: f64) -> f64 {
        let ([v1, v2], [m1, m2]) = self.relative(speed);
        (m1 * m2 - r * self.depths[0] * self.depths[1]) / (2.0 * (v1 * m2 + v2 * m1))
    }

    /// The slowest and the fastest speed, which are always real.
    pub fn outer_speeds(&self, r: f64) -> [f64; 2] {
        let ([h1, h2], [u1, u2]) = (self.depths, self.velocities);
        let celerity = (0.5 * (h1 + h2 + ((h1 - h2).powi(2) + 4.0 * r * h1 * h2).sqrt())).sqrt();
        // Newton's method from outside is monotone.
        [u1.min(u2) - celerity, u1.max(u2) + celerity].map(|mut speed| {
            for _ in 0..100 {
                let step = self.newton_step(r, speed);
                speed -= step;
                if !(step.abs() > 1e-13 * celerity) {
                    break;
                }
            }
            speed
        })
    }

    /// The four speeds in rising order, if they are real and distinct.
    pub fn speeds(&self, r: f64) -> Option<[f64; 4]> {
        let ([h1, h2], [u1, u2]) = (self.depths, self.velocities);
        let [first, last] = self.outer_speeds(r);
        // The inner pair lies near the thinner layer's velocity; measured from there, the
        // quadratic that is left after deflation keeps its digits.
        let origin = if h1 < h2 { u1 } else { u2 };
        let [m1, m2] = self.relative(origin).1;
        let product = (m1 * m2 - r * h1 * h2) / ((first - origin) * (last - origin));
        let centre = 0.5 * (2.0 * (u1 + u2) - first - last) - origin;
        let half_gap = (centre * centre - product).sqrt();
        let inner = |sign: f64| {
            let speed = origin + centre + sign * half_gap;
            let step = self.newton_step(r, speed);
            if step.abs() < 0.1 * half_gap { speed - step } else { speed }
        };
        let speeds = [first, inner(-1.0), inner(1.0), last];
        speeds.windows(2).all(|pair| pair[0] < pair[1]).then_some(speeds)
    }

    /// The relative changes `dh1/h1` and `dh2/h2` along the eigenvector of `speed`, with sizes
    /// that add up to 1 and the second positive. Neither ever vanishes.
    pub fn depth_rates(&self, r: f64, speed: f64) -> [f64; 2] {
        let [m1, m2] = self.relative(speed).1;
        // Each row of the eigenproblem gives the vector; their sum is accurate when either is.
        let upper = self.depths[1] + m2.abs();
        let lower = r * self.depths[0] + m1.abs();
        let together = m1 * self.depths[1] + m2 * self.depths[0];
        let scale = 1.0 / (upper + lower);
        [(upper * scale).copysign(together), lower * scale]
    }
}
