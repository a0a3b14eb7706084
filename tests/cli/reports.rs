//! Pictures and reports are well formed, and users' text stays text in them.

use crate::{Desk, SHOCK};

const NAME: &str = "</svg><script>alert('1')</script> & \"]]>";

fn desk() -> Desk {
    let desk = Desk::new();
    let name = serde_json::to_string(&format!("{NAME}\u{1b}")).unwrap();
    desk.put("a.yaml", format!("name: {name}\n{SHOCK}cells: [100, 400]\nmethod: [dr-mood, mood]\nexpect: {{max-error: 1.0e-10}}"));
    desk
}

#[test]
fn plots_are_valid_and_hold_their_panels() {
    let desk = desk();
    let commands = [
        ("run a.yaml -o u.csv", "marked cells"),
        ("exact a.yaml", "1-Hugoniot curve"),
        ("check a.yaml u.csv", "convergence"),
    ];
    for (command, label) in commands {
        desk.run(&format!("{command} --plot p.svg")).is(0, &[]);
        let svg = desk.read("p.svg");
        let picture = roxmltree::Document::parse(&svg).unwrap();
        for wanted in [NAME, label, "exact waves", "phase plane"] {
            assert!(
                picture
                    .descendants()
                    .any(|node| node.is_text() && node.text().unwrap().contains(wanted)),
                "{wanted}"
            );
        }
    }
    desk.run("exact builtin:edges/constant --plot p.PNG").is(0, &[]);
    assert!(std::fs::read(desk.path("p.PNG")).unwrap().starts_with(b"\x89PNG"));
    desk.run("exact a.yaml --plot p.jpg").is(2, &[".svg or .png"]);
}

#[test]
fn a_figure_has_the_size_and_the_panels_that_are_asked_for() {
    let desk = desk();
    desk.run("exact a.yaml --plot p.png --size 3x2 --dpi 100 --panels h").is(0, &[]);
    let number = |at: usize| {
        u32::from_be_bytes(
            std::fs::read(desk.path("p.png")).unwrap()[at..at + 4].try_into().unwrap(),
        )
    };
    assert_eq!([16, 20].map(number), [300, 200]);
    desk.run("exact a.yaml --plot p.pdf --size 127x254mm --panels phase,u").is(0, &[]);
    assert!(
        String::from_utf8_lossy(&std::fs::read(desk.path("p.pdf")).unwrap())
            .contains("/MediaBox [0 0 360 720]")
    );
    desk.run("exact a.yaml --plot p.svg --panels phaze").is(2, &["phase"]);
    desk.run("exact a.yaml --plot p.svg --size 0x3").is(2, &["1.5 to 50 inches"]);
    desk.run("exact a.yaml --plot p.png --dpi 1e6").is(2, &["limit"]);
}

#[test]
fn figures_show_what_people_look_at() {
    let desk = Desk::new();
    let wrong = "check builtin:paper/modified-1 DATA/pyclaw/250 DATA/pyclaw/500 DATA/pyclaw/1000";
    let figures = [
        ("exact builtin:paper/two-layer-3", &["surface", "interface", "u1, u2", "L", "R"][..]),
        (
            "exact builtin:swashes/step",
            &["surface", "bed", "velocity at t = 1", "M2", "1-integral curve", "3-Hugoniot curve"],
        ),
        ("exact builtin:euler/sod", &["rho", "u", "p"]),
        (
            "exact --system shallow-water --left 1,0 --right 2,-5.4249424",
            &["under 1e-4 of the strongest"],
        ),
        (
            wrong,
            &[
                "250",
                "500",
                "1000",
                "order 1",
                "holds evidence of a fault",
                "evidence: a fault stays level",
            ],
        ),
    ];
    for (command, words) in figures {
        desk.run(&format!("{command} --plot p.svg"));
        assert!(
            words.iter().all(|word| desk.read("p.svg").contains(&format!(">{word}</text>"))),
            "{command}"
        );
    }
}

#[test]
fn exact_values_are_given_at_the_places_asked_for() {
    // Inside Ritter's fan, with g = 1, h = (2 - x/t)²/9.
    let (desk, dam) =
        (Desk::new(), "exact --system shallow-water --g 1 --left 1,0 --right 0,0 --time 0.4");
    desk.run(&format!("{dam} --x 0.2,-0.9"))
        .is(0, &["1-rarefaction  -1 to 2", "0.2   0.25  0.25  1\n-0.9  1 "]);
    desk.put("x.csv", "x,other\n0.2,7\n-0.9,7\n");
    let points = desk.run(&format!("{dam} --x x.csv --json")).json()["points"].clone();
    approx::assert_abs_diff_eq!(points[0]["state"][0].as_f64().unwrap(), 0.25, epsilon = 1e-14);
    desk.run(&format!("{dam} --x x.csv -o u.csv")).is(0, &[]);
    assert_eq!(desk.rows("u.csv")[1], [-0.9, 1.0, 0.0]);
    desk.run(&format!("{dam} --x 3")).is(2, &["outside the domain"]);
    desk.run("completions bash").is(0, &["--min-order"]);
}

#[test]
fn reports_count_the_failures_and_escape_the_names() {
    let desk = desk();
    assert!(
        !desk
            .run("verify a.yaml --html r.html --junit r.xml")
            .is(1, &[NAME])
            .out
            .contains('\u{1b}')
    );
    let (page, xml) = (desk.read("r.html"), desk.read("r.xml"));
    assert!(
        !page.contains("<script")
            && !page.contains(" src=")
            && page.contains("<svg")
            && page.contains("L1(q)")
    );
    let report = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(
        ["tests", "failures"].map(|name| report.root_element().attribute(name)),
        [Some("2"), Some("1")]
    );
    let failure = report.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("classname"), Some(NAME));
}
