//! The classical shallow water system.

use super::layer;
use crate::system::compiled_here;
use crate::terrain::godunov::Water;
use crate::{Conserved, Real, System, Waves};
use drmood_oracle::{Model, Refusal, StepLaw};

/// `h_t + q_x = 0`, `q_t + (q²/h + g h²/2)_x = 0`, for depth `h ≥ 0` and discharge `q`.
///
/// It is conservative, so no path matters and outside solutions can check the machinery.
#[derive(Clone, Copy, Debug)]
pub struct ShallowWater {
    pub(crate) g: f64,
}

impl ShallowWater {
    /// The system with gravity `g > 0`.
    pub fn new(g: f64) -> Result<Self, Refusal> {
        Model::shallow_water(g).map(|_| Self { g })
    }
}

/// The Froude number of a jet.
const JET: f64 = 200.0;

/// It is zero on dry land, and so are its derivatives.
#[inline(always)]
fn velocity<R: Real>(h: R, q: R) -> R {
    q / h.larger(h.constant(1e-150))
}

impl System<2> for ShallowWater {
    const VARIABLES: [&'static str; 2] = ["h", "q"];
    const POSITIVE: &'static [usize] = &[0];
    const IS_WATER: bool = true;
    const DISTINCT_SPEEDS: bool = false;

    #[inline(always)]
    fn flux<R: Real>(&self, [h, q]: [R; 2]) -> [R; 2] {
        [q, q * velocity(h, q) + h * h * (0.5 * self.g)]
    }

    #[inline(always)]
    fn product<R: Real>(&self, u: [R; 2], _: [R; 2]) -> [R; 2] {
        [u[0].constant(0.0); 2]
    }

    #[inline(always)]
    fn path_product<R: Real>(&self, left: [R; 2], _: [R; 2]) -> [R; 2] {
        [left[0].constant(0.0); 2]
    }

    #[inline(always)]
    fn speeds<R: Real>(&self, [h, q]: [R; 2]) -> [R; 2] {
        let (velocity, celerity) = (velocity(h, q), (h * self.g).sqrt());
        [velocity - celerity, velocity + celerity]
    }

    #[inline(always)]
    fn roe_waves<R: Real>(&self, left: [R; 2], right: [R; 2]) -> Waves<R, 2> {
        let celerity = ((left[0] + right[0]) * (0.5 * self.g)).sqrt();
        // In a jet the two waves are too nearly parallel to be told apart, and count as not real.
        let inertia = (left[1].abs() + right[1].abs()) * JET.recip();
        let celerity =
            inertia.if_less(celerity * (left[0] + right[0]), celerity, celerity.constant(f64::NAN));
        layer::waves(left, right, celerity)
    }

    fn conserved(&self) -> Vec<Conserved<2>> {
        vec![
            Conserved { name: "h", weights: [1.0, 0.0] },
            Conserved { name: "q", weights: [0.0, 1.0] },
        ]
    }

    fn scales(&self, [h, _]: [f64; 2], speed: f64) -> [f64; 2] {
        [h, h * speed]
    }

    fn reflect(&self, [h, q]: [f64; 2]) -> Option<[f64; 2]> {
        Some([h, -q])
    }

    #[inline(always)]
    fn water(&self) -> Option<Water> {
        Some(Water { g: self.g, law: StepLaw::default() })
    }

    #[inline(always)]
    fn lax_suffices(&self) -> bool {
        true
    }

    compiled_here!(2);

    fn oracle(&self) -> Option<Model> {
        Model::shallow_water(self.g).ok()
    }
}
