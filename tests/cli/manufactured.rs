//! Manufactured solutions: the orders that they show, the code that they give, and the equation that they blame.

use crate::Desk;
use std::process::Command;

#[test]
fn every_built_in_system_reaches_its_design_orders() {
    let desk = Desk::new();
    let listing = desk.run("system").out;
    let rows = listing.lines().skip(1).take_while(|line| !line.is_empty());
    let names = Vec::from_iter(rows.map(|line| line.split(' ').next().unwrap()));
    assert!(names.contains(&"shallow-water") && names.contains(&"mhd"));
    for name in names {
        let case = desk.run(&format!("new --manufactured --system {name}")).is(0, &[]).out.clone();
        // The case asks for each order less 0.2, in every variable.
        assert!(
            ["0.8", "1.8", "2.8"].iter().all(|order| case.contains(&format!("min-order: {order}")))
        );
        let case = case.replace("[50, 100, 200, 400]", "[100, 200, 400]");
        desk.put("held.yaml", case.replace("boundary: periodic", "boundary: reference"));
        desk.put("ring.yaml", case).run("verify ring.yaml held.yaml").is(0, &["6 passed"]);
    }
}

const RIVER: &str = "system: shallow-water-with-bed\ndomain: [0, 2*pi]\ntime: 1\nboundary: periodic\n\
                     friction: {manning: 0.2}\nrain: 0.01*t\nsource: manufactured\n\
                     reference: {h: 2 + 0.3*sin(x - t), u: 0.2 + 0.5*cos(x + 2*t), z: 0.2*cos(x)}\n";

/// The source of `RIVER` and its state, by hand.
fn river(x: f64, t: f64) -> Vec<f64> {
    let (g, h, u) = (9.81, 2.0 + 0.3 * (x - t).sin(), 0.2 + 0.5 * (x + 2.0 * t).cos());
    let (h_x, u_x, z_x) = (0.3 * (x - t).cos(), -0.5 * (x + 2.0 * t).sin(), -0.2 * x.sin());
    let mass = -h_x + h_x * u + h * u_x;
    let momentum = u * mass + h * (2.0 * u_x + u * u_x) + g * h * (h_x + z_x);
    let friction = -g * 0.04 * u * u.abs() / h.cbrt();
    vec![mass - 0.01 * t, momentum - friction, 0.0, h, h * u, 0.2 * x.cos()]
}

/// Its names are words of the languages, or of the code, and its title ends every kind of comment.
const HOSTILE: &str = r#"name: "a */ b \\\n\"\"\" ??/ \r\u2028 exit(3) \\"
system:
  variables: [lambda]
  parameters: {w1: 0.5, end: 2, out: -3, fn: 1e-3, source: 1}
  flux: ["w1*exp(lambda) + log(lambda)*tanh(x) + atan(lambda)/end + sqrt(lambda) + lambda^out"]
  source: ["-lambda^2 + fn*cosh(x) + source*abs(x - 1)*min(t, 0.5) - max(x, 2)^-0.5 + 1/2"]
  positive: [lambda]
domain: [0, 3]
time: 1
boundary: reference
source: manufactured
reference: {lambda: 2 + tan(x/4)*sinh(t)}
"#;

fn hostile(x: f64, t: f64) -> Vec<f64> {
    let u = 2.0 + (x / 4.0).tan() * t.sinh();
    let (u_t, u_x) = ((x / 4.0).tan() * t.cosh(), t.sinh() / (4.0 * (x / 4.0).cos().powi(2)));
    let speed =
        0.5 * u.exp() + x.tanh() / u + 0.5 / (1.0 + u * u) + 0.5 / u.sqrt() - 3.0 / u.powi(4);
    let own = -u * u + 1e-3 * x.cosh() + (x - 1.0).abs() * t.min(0.5) - x.max(2.0).powf(-0.5) + 0.5;
    vec![u_t + speed * u_x + u.ln() / x.cosh().powi(2) - own, u]
}

/// Builds and runs a `main` beside the code of a `language`. It prints the source and the solution at
/// `x = 0.3 i` and `t = 0.1 i`, for `i` from 1 to 9. `N` stands for the number of unknowns.
fn agrees(language: &str, [code, main]: [&str; 2], text: &str, commands: &[&str]) {
    for (case, exact) in [(RIVER, river as fn(f64, f64) -> Vec<f64>), (HOSTILE, hostile)] {
        let desk = Desk::new();
        desk.put("case.yaml", case)
            .run(&format!("forcing case.yaml --as {language} -o {code}"))
            .is(0, &[]);
        desk.put(main, text.replace('N', &(exact(0.0, 0.0).len() / 2).to_string()));
        let mut printed = String::new();
        for words in commands.iter().map(|line| Vec::from_iter(line.split(' '))) {
            let program = words[0].strip_prefix("./").map_or(words[0].into(), |own| desk.path(own));
            printed = desk.answer(Command::new(program).args(&words[1..])).is(0, &[]).out.clone();
        }
        let expected = (1..10).flat_map(|i| exact(0.3 * f64::from(i), 0.1 * f64::from(i)));
        let found =
            Vec::from_iter(printed.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
        approx::assert_abs_diff_eq!(found[..], Vec::from_iter(expected)[..], epsilon = 1e-12);
    }
}

#[test]
fn the_rust_code_meets_the_equations() {
    let main = "mod forcing;\nfn main() { let _ = forcing::initial; for i in 1..10 {
        let (x, t) = (0.3 * i as f64, 0.1 * i as f64);
        for v in [forcing::source(x, t), forcing::solution(x, t)].concat() { println!(\"{v}\") } } }";
    agrees("rust", ["forcing.rs", "main.rs"], main, &["rustc -D warnings main.rs", "./main"]);
}

#[test]
#[ignore = "needs cc, gfortran and python3"]
fn the_c_fortran_and_python_code_meets_the_equations() {
    let c = "#include <stdio.h>\n#include \"forcing.c\"\nint main(void) { double u[2*N];
        for (int i = 1; i < 10; i++) { source(0.3*i, 0.1*i, u); solution(0.3*i, 0.1*i, u + N);
        for (int k = 0; k < 2*N; k++) printf(\"%.17g\\n\", u[k]); } }\n";
    agrees(
        "c",
        ["forcing.c", "main.c"],
        c,
        &["cc -std=c99 -Wall -Werror main.c -lm -o main", "./main"],
    );
    let fortran = "use forcing\ndo i = 1, 9\nprint *, source(0.3d0*i, 0.1d0*i), solution(0.3d0*i, 0.1d0*i)\nend do\nend\n";
    let build = "gfortran -std=f2008 forcing.f90 main.f90 -o main";
    agrees("fortran", ["forcing.f90", "main.f90"], fortran, &[build, "./main"]);
    let python = "from forcing import *\nfor i in range(1, 10): print(*source(0.3*i, 0.1*i), *solution(0.3*i, 0.1*i))";
    agrees("python", ["forcing.py", "main.py"], python, &["python3 main.py"]);
}

#[test]
fn a_users_text_stays_inside_comments() {
    let desk = Desk::new();
    desk.put("case.yaml", HOSTILE);
    for (language, mark) in [("julia", "#"), ("latex", "%")] {
        let code =
            desk.run(&format!("forcing case.yaml --as {language}")).is(0, &["exit"]).out.clone();
        let has_theirs = |line: &&str| line.contains("exit") || line.contains("lambda");
        assert!(
            code.split(['\n', '\r', '\u{2028}'])
                .filter(has_theirs)
                .all(|line| line.starts_with(mark))
        );
    }
}

#[test]
fn a_solution_that_is_invalid_or_does_not_fit_the_ends_is_refused() {
    let faults = [
        ("periodic", "h: 1 - 1.2*sin(pi*t)*sin(2*pi*x), q: 0", "leaves the valid states at x = "),
        ("periodic", "h: 1 + x*t, q: 0", "not periodic"),
        ("open", "h: 1 + x*t, q: 0", "waves enter there"),
        ("wall", "h: 1, q: t", "flows through the wall"),
        ("reference", "h: 2 + sign(x - 0.5), q: t", "jump"),
    ];
    for (ends, formulas, words) in faults {
        let rest = "system: shallow-water\ndomain: [0, 1]\ntime: 1\nsource: manufactured";
        let desk = Desk::new();
        desk.put("case.yaml", format!("{rest}\nboundary: {ends}\nreference: {{{formulas}}}"));
        desk.run("forcing case.yaml --as c").is(2, &["case.yaml: line 6", words]);
    }
    Desk::new().run("forcing builtin:paper/modified-1 --as c").is(2, &["manufactured"]);
}

#[cfg(unix)]
#[test]
fn a_solver_is_told_the_source_and_need_not_write_the_bed() {
    let desk = Desk::new();
    desk.put("case.yaml", format!("{RIVER}cells: [50, 100, 200]\nexpect: {{min-order: 1.8}}"));
    let is_told =
        "[ $4 = manning ] && [ $5 = 0.2 ] && [ $6 = '0.01*t' ] && grep -q 'def source' \"$7\"";
    desk.put("mine.sh", format!("{is_told} && \"$1\" run \"$2\" --cells $3 -o - | cut -d, -f1-3"));
    let solver = "sh mine.sh SELF {case} {cells} {friction} {roughness} {rain} {forcing}";
    desk.run(&format!("verify case.yaml --solver '{solver}'")).is(0, &["1 passed"]);
}

#[test]
fn the_equation_whose_residual_stays_is_named() {
    let rest = "domain: [0, 2*pi]\ntime: 1\nboundary: periodic\n";
    let system = |fluxes: &str| format!("system: {{variables: [a, b], flux: [{fluxes}]}}\n{rest}");
    let right = system("b + a^2/10, 2*a")
        + "source: manufactured\nreference: {a: 2 + sin(x - t), b: cos(x)}";
    // Its source, by hand.
    let theirs = "source: [\"-cos(x - t) - sin(x) + (2 + sin(x - t))*cos(x - t)/5\", 2*cos(x - t)]\n\
                  initial: {a: 2 + sin(x), b: cos(x)}";
    for (fluxes, words) in [
        ("b + a^2/10, 2*a", None),
        ("b, 2*a", Some("equation of a, where the results fit mostly a fault of `a^2/10`")),
        ("b + a^2/10, 2.04*a", Some("equation of b, where the results fit 1.02 times `2*a`")),
    ] {
        let desk = Desk::new();
        desk.put("case.yaml", &right).put("theirs.yaml", system(fluxes) + theirs);
        for cells in [100, 200, 400] {
            desk.run(&format!("run theirs.yaml --cells {cells} -o {cells}.csv")).is(0, &[]);
        }
        let answer = desk.run("check case.yaml 100.csv 200.csv 400.csv --min-order 1.8");
        answer.is(i32::from(words.is_some()), &[words.unwrap_or("converging")]);
        assert_eq!(answer.out.contains("residual"), words.is_some());
    }
}
