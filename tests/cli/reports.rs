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
    desk.run("exact a.yaml --plot p.pdf").is(2, &[".svg or .png"]);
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
