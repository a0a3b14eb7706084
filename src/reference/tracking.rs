//! The exact solution of data with several jumps: the oracle's waves, and its solution of each
//! collision of shocks. Walls and periodic ends are unfolded into images of the data.

use super::ray::Ray;
use super::solution::{Reference, TrueSolution};
use crate::Boundary;
use crate::case::{Case, Initial};
use crate::error::Error;
use crate::profile::accumulate;
use drmood_oracle::{Solution, State, WaveKind};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Beyond this many Riemann problems, a fine mesh is the cheaper reference.
const MOST_PROBLEMS: usize = 2000;
/// Waves may become this much faster than any in the data. If one does, tracking gives up.
const SPEED_MARGIN: f64 = 2.0;
/// Waves this close, as a share of the domain, are in the same place.
const SAME_PLACE: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(crate) struct Tracked {
    rays: Vec<Ray>,
    ended: Vec<(Ray, f64)>,
    /// The state left of all rays.
    first: State,
    time: f64,
}

/// The place in the domain of which `x` is an image.
fn folded(case: &Case, x: f64) -> f64 {
    let ([start, end], length) = (case.domain, case.domain[1] - case.domain[0]);
    if (start..=end).contains(&x) {
        x
    } else if case.ends.are(Boundary::Periodic) {
        start + (x - start).rem_euclid(length)
    } else {
        end - ((x - start).rem_euclid(2.0 * length) - length).abs()
    }
}

/// The pieces `(start, state)` of the data, with a range of copies of them beside.
fn unfold(
    case: &Case,
    states: &[State],
    places: &[f64],
    images: RangeInclusive<isize>,
) -> Vec<(f64, State)> {
    let ([start, end], length) = (case.domain, case.domain[1] - case.domain[0]);
    let bounds = [&[start], places, &[end]].concat();
    let image = |index: isize| -> Vec<_> {
        let shift = index as f64 * length;
        if !case.ends.are(Boundary::Periodic) && index % 2 != 0 {
            (0..states.len())
                .rev()
                .map(|i| (start + end - bounds[i + 1] + shift, case.system.mirrored(&states[i])))
                .collect()
        } else {
            (0..states.len()).map(|i| (bounds[i] + shift, states[i])).collect()
        }
    };
    images.flat_map(image).collect()
}

impl Tracked {
    /// `None` with a source, if the data are not jumps, if a fan meets another wave, or if a wave meets an end that holds values. The oracle cannot follow those.
    pub fn new(case: &Case) -> Result<Option<Self>, Error> {
        let (Initial::Jumps { mut states, mut places }, true) =
            (case.initial.clone(), case.is_homogeneous())
        else {
            return Ok(None);
        };
        for side in (0..2).filter(|&side| case.ends.0[side].held().is_some()) {
            let Some(state) = case.on_the_end(side) else { return Ok(None) };
            states.insert(side * states.len(), state);
            places.insert(side * places.len(), case.domain[side]);
        }
        let ([mut start, mut end], time) = (case.domain, case.time);
        // Nothing comes back through an open end, or through its image behind a wall.
        let is_closed = case.ends.are(Boundary::Wall) || case.ends.are(Boundary::Periodic);
        let reach = if is_closed { SPEED_MARGIN * case.scales().1 } else { 0.0 };
        let (images, length) = ((reach * time / (end - start)).ceil(), end - start);
        if images * states.len() as f64 > MOST_PROBLEMS as f64 / 4.0 {
            return Ok(None);
        }
        let lone_walls =
            case.ends.0.each_ref().map(|end| f64::from(end.is(Boundary::Wall) && !is_closed));
        (start, end) = (start - lone_walls[0] * length, end + lone_walls[1] * length);
        let is_held = [0, 1].map(|side| {
            case.ends.0[if lone_walls[side] > 0.0 { 1 - side } else { side }].held().is_some()
        });
        // The images of the data hold the same problems again and again.
        let mut known: Vec<Solution> = Vec::new();
        let mut solve = |left: &State, right: &State, x: f64, now: f64| {
            let chosen = |mut all: Vec<Solution>| all.swap_remove(case.choice.min(all.len() - 1));
            if let Some(same) =
                known.iter().find(|own| [own.left(), own.right()] == [*left, *right])
            {
                return Ok(Ray::all(same.clone(), x, now));
            }
            let solution = match case.choice {
                0 => case.model().solve(left, right),
                _ => case.model().solve_all(left, right).map(chosen),
            };
            known.extend(solution.iter().cloned());
            let place = || format!("at t = {now}, x = {}", folded(case, x));
            let rays = solution.map(|solution| Ray::all(solution, x, now));
            rays.map_err(|refusal| Error::from(refusal).within(place()))
        };
        let pieces = unfold(
            case,
            &states,
            &places,
            -(images + lone_walls[0]) as isize..=(images + lone_walls[1]) as isize,
        );
        let mut tracked = Self { rays: Vec::new(), ended: Vec::new(), first: pieces[0].1, time };
        for pair in pieces.windows(2) {
            tracked.rays.extend(solve(&pair[0].1, &pair[1].1, pair[1].0, 0.0)?);
        }
        for _ in 0..MOST_PROBLEMS {
            let too_fast = |ray: &Ray| ray.wave.speeds.iter().any(|speed| speed.abs() > reach);
            if reach > 0.0 && tracked.rays.iter().any(too_fast) {
                return Ok(None);
            }
            let collision = tracked.next_collision();
            let until = collision.map_or(time, |(_, now)| now);
            let has_left = |ray: &Ray| {
                let ([head, tail], slack) = (ray.edges(until), SAME_PLACE * length);
                (is_held[0] && head < start - slack) || (is_held[1] && tail > end + slack)
            };
            if tracked.rays.iter().any(has_left) {
                return Ok(None);
            }
            let Some((index, now)) = collision else { return Ok(Some(tracked)) };
            let (x, margin) = (tracked.rays[index].span(now)[1], reach * (time - now));
            // A collision that the domain will never hear of is dropped, with all beyond it.
            if x <= start - margin {
                tracked.first = tracked.rays[index].wave.right;
                tracked.rays.drain(..=index);
                continue;
            } else if x >= end + margin {
                tracked.rays.truncate(index + 1);
                continue;
            }
            let is_here = |ray: &&Ray| {
                ray.span(now).iter().all(|edge| (edge - x).abs() <= SAME_PLACE * (end - start))
            };
            let before = tracked.rays[..=index].iter().rev().take_while(is_here).count();
            let after = tracked.rays[index + 1..].iter().take_while(is_here).count();
            if before == 0 || after == 0 {
                return Ok(None);
            }
            let met = index + 1 - before..index + 1 + after;
            let rays = solve(
                &tracked.rays[met.start].wave.left,
                &tracked.rays[met.end - 1].wave.right,
                x,
                now,
            )?;
            let gone: Vec<_> = tracked.rays.splice(met, rays).collect();
            tracked.ended.extend(gone.into_iter().map(|ray| (ray, now)));
        }
        Ok(None)
    }

    /// The waves of one solution of a jump at `x`, between open ends.
    pub fn of_solution(solution: Solution, x: f64, time: f64) -> Self {
        Self { first: solution.left(), rays: Ray::all(solution, x, 0.0), ended: Vec::new(), time }
    }

    /// The left one of the first two neighbours to meet before the final time, and when they do.
    fn next_collision(&self) -> Option<(usize, f64)> {
        let meetings = self.rays.windows(2).enumerate().filter_map(|(index, pair)| {
            let closing = pair[0].reach[1] - pair[1].reach[0];
            let overlap = pair[0].span(self.time)[1] - pair[1].span(self.time)[0];
            let siblings = Arc::ptr_eq(&pair[0].solution, &pair[1].solution);
            (!siblings && closing > 0.0 && overlap > 0.0)
                .then(|| (index, self.time - overlap / closing))
        });
        meetings.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The first ray that is not wholly left of `x`, and the state before it.
    fn locate(&self, x: f64) -> (usize, State) {
        let index = self.rays.partition_point(|ray| ray.span(self.time)[1] <= x);
        (index, self.rays[..index].last().map_or(self.first, |ray| ray.wave.right))
    }
}

impl TrueSolution for Tracked {
    fn describe(&self) -> String {
        "the exact solution".into()
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn rays(&self) -> &[Ray] {
        &self.rays
    }

    fn ended_rays(&self) -> &[(Ray, f64)] {
        &self.ended
    }

    fn has_unlisted_shocks(&self) -> bool {
        false
    }

    fn standing_jumps(&self) -> Option<usize> {
        let stands =
            self.ended.is_empty() && self.rays.iter().all(|ray| ray.wave.speeds == [0.0; 2]);
        stands.then(|| self.rays.iter().filter(|ray| ray.wave.kind == WaveKind::Shock).count())
    }

    fn choices(&self, case: &Case) -> Vec<Reference> {
        let rays = self.rays.iter().chain(self.ended.iter().map(|(ray, _)| ray));
        // A wide search at each of hundreds of collisions would take minutes.
        let searched = rays.filter(|ray| ray.time == 0.0 || !case.system.is_general());
        let mut problems = Vec::new();
        for data in searched.map(|ray| [ray.solution.left(), ray.solution.right()]) {
            problems.extend(Some(data).filter(|data| !problems.contains(data)));
        }
        let solutions =
            problems.iter().flat_map(|[left, right]| case.model().solve_all(left, right));
        let count = solutions.map(|all| all.len()).max().filter(|&count| count > 1).unwrap_or(0);
        let chosen =
            |choice: usize| Some(Self::new(&Case { choice, ..case.clone() }).ok()??.into());
        (0..count).filter_map(chosen).collect()
    }

    fn point(&self, x: f64) -> State {
        let (index, state) = self.locate(x);
        match self.rays.get(index) {
            Some(ray) if ray.span(self.time)[0] < x => {
                ray.solution.sample((x - ray.x) / (self.time - ray.time))
            }
            _ => state,
        }
    }

    fn average(&self, from: f64, to: f64) -> State {
        let (index, mut state) = self.locate(from);
        let (mut sum, mut reached) = (State::zeros(state.len()), from);
        for ray in self.rays[index..].iter().take_while(|ray| ray.span(self.time)[0] < to) {
            let [head, tail] = ray.span(self.time).map(|edge| edge.clamp(reached, to));
            accumulate(&mut sum, (head - reached) / (to - from), &state);
            if tail > head {
                let [slow, fast] = [head, tail].map(|x| (x - ray.x) / (self.time - ray.time));
                accumulate(
                    &mut sum,
                    (tail - head) / (to - from),
                    &ray.solution.average(slow, fast),
                );
            }
            (state, reached) = (ray.wave.right, tail);
        }
        accumulate(&mut sum, (to - reached) / (to - from), &state);
        sum
    }
}
