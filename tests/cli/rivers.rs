//! Steady flows with friction, rain and a width, and what the judge says of a wrong friction.

use crate::Desk;
use approx::assert_abs_diff_eq;

#[test]
fn the_references_with_a_source_are_those_of_swashes() {
    let rows = include_str!("../data/swashes/sources.txt").lines().skip(1);
    let rows = Vec::from_iter(rows.map(|line| Vec::from_iter(line.split(' '))));
    let number = |word: &str| word.parse::<f64>().unwrap();
    for theirs in rows.chunk_by(|a, b| a[0] == b[0]) {
        let (desk, name) = (Desk::new(), theirs[0][0]);
        let places = Vec::from_iter(theirs.iter().map(|row| row[1])).join(",");
        desk.run(&format!("exact builtin:swashes/{name} --x {places} -o u.csv")).is(0, &[]);
        let size = theirs.iter().map(|row| number(row[2])).fold(0.0, f64::max);
        for (ours, theirs) in desk.rows("u.csv").iter().zip(theirs) {
            let first = match name.split('-').next().unwrap() {
                "width" => ours[1] / ours[3],
                "trapezoid" => ((ours[3] * ours[3] + 8.0 * ours[1]).sqrt() - ours[3]) / 4.0,
                _ => ours[1],
            };
            // It prints seven digits, and the depths that it holds at the ends have six.
            assert!((first - number(theirs[2])).abs() < 5e-6 * size, "{ours:?} against {theirs:?}");
            // It sums its bed at first order, which is off by the fall of a cell. That is 3 cm at most.
            let bed = theirs[3].parse().unwrap_or(ours[ours.len() - 1]);
            assert!((ours[ours.len() - 1] - bed).abs() < 0.015, "{ours:?} against {theirs:?}");
        }
    }
}

const G: f64 = 9.81;

/// A channel with Manning's n = 0.03. Each function gives a value and its slope.
struct Channel {
    bed: fn(f64) -> [f64; 2],
    width: fn(f64) -> [f64; 2],
    inflow: f64,
    rain: f64,
}

impl Channel {
    fn discharge(&self, x: f64) -> f64 {
        self.inflow + self.rain * x
    }

    /// The numerator and the denominator of the slope of the depth.
    fn fraction(&self, x: f64, h: f64) -> [f64; 2] {
        let ([b, widening], q) = ((self.width)(x), self.discharge(x) / (self.width)(x)[0]);
        let friction = 0.0009 * q * q / h.powf(10.0 / 3.0);
        let inertia = (q * q * widening - 2.0 * q * self.rain) / (G * h * h * b);
        [inertia - (self.bed)(x)[1] - friction, 1.0 - q * q / (G * h.powi(3))]
    }

    /// The depth at `to`, by the classical method of Runge and Kutta. The product integrates the head instead.
    fn depth(&self, [from, mut h]: [f64; 2], to: f64) -> f64 {
        let slope = |x: f64, h: f64| self.fraction(x, h)[0] / self.fraction(x, h)[1];
        let step = (to - from) / 2e4;
        for x in (0..20_000).map(|n| from + step * f64::from(n)) {
            let a = slope(x, h);
            let b = slope(x + 0.5 * step, h + 0.5 * step * a);
            let c = slope(x + 0.5 * step, h + 0.5 * step * b);
            h += step * (a + 2.0 * (b + c) + slope(x + step, h + step * c)) / 6.0;
        }
        h
    }
}

fn root([mut low, mut high]: [f64; 2], of: impl Fn(f64) -> f64) -> f64 {
    let sign = of(low).signum();
    for _ in 0..55 {
        let middle = 0.5 * (low + high);
        *(if of(middle) * sign > 0.0 { &mut low } else { &mut high }) = middle;
    }
    low
}

fn steady(lines: &str, places: &[f64]) -> Vec<Vec<f64>> {
    let (desk, places) = (Desk::new(), Vec::from_iter(places.iter().map(f64::to_string)).join(","));
    let rest = "domain: [0, 100]\ntime: 1000\nfriction: {manning: 0.03}\nreference: steady";
    desk.put("case.yaml", format!("{lines}\n{rest}")).result(&format!("exact --x {places}"))
}

#[test]
fn a_backwater_with_rain_and_a_width_is_that_of_an_independent_integration() {
    let channel = Channel {
        bed: |x| [-0.002 * x, -0.002],
        width: |x| [3.0 + (x / 15.0).cos(), -(x / 15.0).sin() / 15.0],
        inflow: 2.0,
        rain: 0.01,
    };
    let case = "system: channel\ninitial: {h: 1, Q: 0, b: 3 + cos(x/15), z: -0.002*x}\n\
                source: [0.01, 0, 0, 0]\nboundary: {left: {Q: 2}, right: {h: 1.2}}";
    for row in steady(case, &[0.0, 13.0, 47.1, 80.0, 99.0]) {
        assert_abs_diff_eq!(row[1] / row[3], channel.depth([100.0, 1.2], row[0]), epsilon = 1e-8);
        assert_abs_diff_eq!(row[2], channel.discharge(row[0]), epsilon = 1e-8);
    }
}

#[test]
fn a_flow_through_a_critical_point_and_a_jump_is_that_of_an_independent_integration() {
    let bed = |x: f64| [-2e-4 * x * x, -4e-4 * x];
    let channel = Channel { bed, width: |_| [1.0, 0.0], inflow: 1.0, rain: 0.005 };
    let critical = |x: f64| (channel.discharge(x).powi(2) / G).cbrt();
    let control = root([0.0, 100.0], |x| channel.fraction(x, critical(x))[0]);
    // The flow leaves that point along its falling tangent, and errors shrink from there.
    let leaving = |slope: f64, gap: f64| [control + gap, critical(control) + slope * gap];
    let tangent = root([-0.1, 0.0], |slope| {
        let [above, below] = channel.fraction(leaving(slope, 1e-5)[0], leaving(slope, 1e-5)[1]);
        above - slope * below
    });
    let free = |x: f64| {
        let near = control + 1e-2 * (x - control);
        channel.depth([near, channel.depth(leaving(tangent, 1e-6 * (x - control)), near)], x)
    };
    let held = |x: f64| channel.depth([100.0, 1.3], x);
    let momentum = |x: f64, h: f64| channel.discharge(x).powi(2) / h + 0.5 * G * h * h;
    let jump = root([87.5, 99.0], |x| momentum(x, free(x)) - momentum(x, held(x)));
    let case = "system: shallow-water-with-bed\ninitial: {h: 1, q: 0, z: -2e-4*x^2}\nrain: 0.005\n\
                boundary: {left: {q: 1}, right: {h: 1.3}}";
    for row in
        steady(case, &[0.0, control - 1.0, control + 1.0, 60.0, jump - 1e-6, jump + 1e-6, 99.5])
    {
        let exact = if row[0] < jump { free(row[0]) } else { held(row[0]) };
        assert_abs_diff_eq!(row[1], exact, epsilon = 1e-8);
    }
}

/// What `check` says of results that were made with the `wrong` line in place of the `right` one.
fn judged(case: &str, [right, wrong]: [&str; 2], flags: &str) -> crate::Answer {
    let desk = Desk::new();
    desk.put("case.yaml", format!("{case}\n{right}"))
        .put("theirs.yaml", format!("{case}\n{wrong}"));
    for cells in [200, 400, 800] {
        desk.run(&format!("run theirs.yaml {flags} --cells {cells} -o {cells}.csv")).is(0, &[]);
    }
    desk.run("check case.yaml 200.csv 400.csv 800.csv")
}

const MANNING: &str = "friction: {manning: 0.03}";

#[test]
fn the_judge_names_a_wrong_friction_in_a_dam_break() {
    let case = "system: shallow-water\ndomain: [-100, 100]\ntime: 25\ninitial: {left: [0.5, 0], right: [0.1, 0]}";
    let faults = [
        (MANNING, 0, "converging"),
        ("friction: {manning: 0.035}", 1, "wrong-limit: these results fit n = 0.035, not 0.03"),
        ("", 1, "wrong-limit: these results fit no friction at all"),
        ("source: [0, -g*0.0009*q*abs(q)/h^(4/3)]", 1, "power of h is 2.3"),
    ];
    for (wrong, status, words) in faults {
        judged(case, [MANNING, wrong], "--method mood").is(status, &[words]);
    }
    judged(case, [MANNING, ""], "--method mood --order 1").is(1, &["fit no friction at all"]);
    judged(case, [MANNING; 2], "--method mood --order 1 --fluctuation rusanov").is(0, &[]);
}

#[test]
fn the_judge_names_a_wrong_friction_or_rain_in_a_steady_river() {
    let case = "system: shallow-water-with-bed\ndomain: [0, 500]\ntime: 3000\nreference: steady\n\
                initial: {h: 0.6, q: 0.4, z: -0.001*x}\nboundary: {left: {q: 0.4}, right: {h: 0.7}}";
    let right = format!("{MANNING}\nrain: 1e-4");
    let faults = [
        (right.as_str(), 0, "converging"),
        ("friction: {manning: 0.035}\nrain: 1e-4", 1, "fit n = 0.035"),
        (MANNING, 1, "fit no rain at all"),
    ];
    for (wrong, status, words) in faults {
        judged(case, [&right, wrong], "").is(status, &[words]);
    }
}

#[cfg(unix)]
#[test]
fn the_probe_tries_the_sources_that_a_solver_says_it_has() {
    let desk = Desk::new();
    desk.put(
        "mine.sh",
        "grep -v \"^$5:\" \"$2\" > \"$2.own\"\nexec \"$1\" run \"$2.own\" --cells $3 -o \"$4\"\n",
    );
    let probe = |dropped: &str| {
        let solver = format!("sh mine.sh SELF {{case}} {{cells}} {{output}} {dropped}");
        let flags = "--system shallow-water --rounds 1 --budget 1e4 --ends open,periodic";
        desk.run(&format!("probe {flags} --sources manning,manufactured --solver '{solver}'"))
    };
    probe("nothing").is(0, &["a source acts on a uniform flow", "a manufactured solution"]);
    probe("friction").is(1, &["fit no friction at all"]);
}
