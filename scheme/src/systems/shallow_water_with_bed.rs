//! One layer of water over a bed.

use crate::real::each;
use crate::system::compiled_here;
use crate::terrain::godunov::Water;
use crate::{Conserved, Real, ShallowWater, System, Waves};
use drmood_oracle::{Model, Refusal, StepLaw};

/// `h_t + q_x = 0`, `q_t + (q²/h + g h²/2)_x + g h z_x = 0`, for depth `h ≥ 0`, discharge `q` and a bed `z`
/// that stays as it is.
///
/// Its speeds and its Roe waves are those of a level bed, with the faster one listed twice.
#[derive(Clone, Copy, Debug)]
pub struct ShallowWaterWithBed {
    flat: ShallowWater,
    law: StepLaw,
}

impl ShallowWaterWithBed {
    /// The system with gravity `g > 0`, and this law across a step.
    pub fn new(g: f64, law: StepLaw) -> Result<Self, Refusal> {
        Ok(Self { flat: ShallowWater::new(g)?, law })
    }
}

impl System<3> for ShallowWaterWithBed {
    const VARIABLES: [&'static str; 3] = ["h", "q", "z"];
    const POSITIVE: &'static [usize] = &[0];
    const IS_WATER: bool = true;
    const DISTINCT_SPEEDS: bool = false;

    #[inline(always)]
    fn flux<R: Real>(&self, [h, q, _]: [R; 3]) -> [R; 3] {
        let [mass, momentum] = self.flat.flux([h, q]);
        [mass, momentum, h.constant(0.0)]
    }

    #[inline(always)]
    fn product<R: Real>(&self, [h, ..]: [R; 3], du: [R; 3]) -> [R; 3] {
        [h.constant(0.0), h * du[2] * self.flat.g, h.constant(0.0)]
    }

    /// Along the straight path, which serves where the bed is smooth.
    #[inline(always)]
    fn path_product<R: Real>(&self, left: [R; 3], right: [R; 3]) -> [R; 3] {
        self.product([(left[0] + right[0]) * 0.5; 3], [right[2] - left[2]; 3])
    }

    #[inline(always)]
    fn speeds<R: Real>(&self, [h, q, _]: [R; 3]) -> [R; 3] {
        let [slow, fast] = self.flat.speeds([h, q]);
        [slow, fast, fast]
    }

    #[inline(always)]
    fn roe_waves<R: Real>(&self, left: [R; 3], right: [R; 3]) -> Waves<R, 3> {
        let (Waves { speeds, jumps }, zero) =
            (self.flat.roe_waves([left[0], left[1]], [right[0], right[1]]), left[0].constant(0.0));
        let [slow, fast] = each!(k in 2 => [jumps[k][0], jumps[k][1], zero]);
        Waves { speeds: [speeds[0], speeds[1], speeds[1]], jumps: [slow, fast, [zero; 3]] }
    }

    fn conserved(&self) -> Vec<Conserved<3>> {
        vec![Conserved { name: "h", weights: [1.0, 0.0, 0.0] }]
    }

    fn scales(&self, [h, ..]: [f64; 3], speed: f64) -> [f64; 3] {
        [h, h * speed, h]
    }

    fn reflect(&self, [h, q, z]: [f64; 3]) -> Option<[f64; 3]> {
        Some([h, -q, z])
    }

    #[inline(always)]
    fn water(&self) -> Option<Water> {
        Some(Water { g: self.flat.g, law: self.law })
    }

    /// The scheme asks it only about level stretches.
    #[inline(always)]
    fn lax_suffices(&self) -> bool {
        true
    }

    compiled_here!(3);

    fn oracle(&self) -> Option<Model> {
        self.flat.oracle()
    }
}
