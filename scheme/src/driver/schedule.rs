//! How long a step may be, if it is to see all that an end holds as time goes on.

use super::ends::End;
use crate::State;

/// A step uses the held values at its middle. So within the step they must be linear in time, to this
/// share of their peak.
const STRAIGHT: f64 = 1e-3;
/// The least number of times at which the held values are sampled in one step. A long step samples more
/// often.
const FEWEST_SAMPLES: f64 = 3.0;
/// A step is not halved below this share of the run, as it would be for ever before a jump.
const SHORTEST: f64 = 1e-9;
/// A time this near to a break, relative to its size, has reached it.
const REACHED: f64 = 1e-13;

/// The peak of each value that one end holds, as far as it has been seen.
pub(super) struct Schedule<const N: usize>([f64; N]);

impl<const N: usize> Schedule<N> {
    pub fn new(end: &End<N>, inner: State<N>) -> Self {
        let mut schedule = Self([0.0; N]);
        for &time in end.breaks.iter().flatten() {
            schedule.look(end, time, inner);
        }
        schedule
    }

    fn look(&mut self, end: &End<N>, time: f64, inner: State<N>) -> [f64; N] {
        let values = end.values(time, inner).map(|value| value.filter(|value| value.is_finite()));
        let values = values.map(|value| value.unwrap_or(0.0));
        (0..N).for_each(|i| self.0[i] = self.0[i].max(values[i].abs()));
        values
    }

    /// The longest step from `now` up to this `step`, in a run to the time `last` that is looked at so many `times`.
    pub fn limit(
        &mut self,
        (end, inner): (&End<N>, State<N>),
        [now, mut step]: [f64; 2],
        (last, times): (f64, usize),
    ) -> f64 {
        let Some(breaks) = &end.breaks else { return step };
        if let Some(next) =
            breaks.get(breaks.partition_point(|&time| time <= now * (1.0 + REACHED)))
        {
            step = step.min(next - now);
        }
        while step > SHORTEST * last {
            let count = (step / last * times as f64).ceil().max(FEWEST_SAMPLES);
            let mut look = |index: f64| self.look(end, now + step * (index + 0.5) / count, inner);
            let (first, latest, mut bend) = (look(0.0), look(count - 1.0), [0.0_f64; N]);
            for index in (1..count as usize - 1).map(|index| index as f64) {
                let (values, share) = (look(index), index / (count - 1.0));
                for i in 0..N {
                    bend[i] =
                        bend[i].max((first[i] + share * (latest[i] - first[i]) - values[i]).abs());
                }
            }
            if (0..N).all(|i| bend[i] <= STRAIGHT * self.0[i]) {
                break;
            }
            step *= 0.5;
        }
        step
    }
}
