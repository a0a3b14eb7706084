//! Cases as people write them are read, and bad ones are refused by place and cause.

use crate::{Desk, SHOCK};

#[test]
fn errors_name_the_file_the_place_and_the_cause() {
    let added = [
        ("cels: 100", "line 5, column 1: unknown key `cels`; did you mean `cells`?"),
        (
            "expect:\n  l1-eror: 1",
            "line 6, column 3: expect: unknown key `l1-eror`; did you mean `l1-error`?",
        ),
        ("Time: 2", "line 5, column 1: the key `Time` is repeated"),
        ("cfl: 1.5", "line 5, column 6: cfl: expected a CFL number"),
        ("cfl: .nan", "a finite number"),
        ("cfl: 0,5", "a decimal point"),
        ("cells: [100, 0]", "line 5, column 14"),
        ("cells: 2.5", "a whole number"),
        ("cells: 1e9", "limit"),
        ("cells: 1e7", "--max-work"),
        ("cells: []", "at least one"),
        ("method: drmod", "did you mean `dr-mood`?"),
        ("method: dr\norder: 3", "orders 1 and 2"),
        ("boundary: wall", "no walls"),
        ("parameters: {g: 1}", "no parameter `g`"),
        ("format: 2", "format 1"),
        ("expect:\n\tconverges: true", "spaces, not tabs"),
        ("cells: 9\nexpect: {min-order: 1}", "two meshes"),
        ("---\ntime: 1", "more than one document"),
    ];
    let changed = [
        ("[-1, 1]", "[1, 1]", "the domain is empty"),
        ("0.15", "0", "a positive time"),
        ("left: [1, 1]", "left: [-1, 1]", "the depth h must be positive"),
        ("left: [1, 1]", "left: [1, 1, 1]", "expected [h, q]"),
        ("at: 0", "at: 3", "inside the domain"),
        ("time: 0.15\n", "", "`time` is missing"),
        (
            "left: [1, 1], right: [1.8, 0.530039370688997], at: 0",
            "h: sqrt(x), q: 1",
            "not a finite number",
        ),
        ("left: [1, 1], right: [1.8, 0.530039370688997], at: 0", "h: 2x, q: 1", "an operator"),
    ];
    let desk = Desk::new();
    let cases = added.map(|(text, part)| (format!("{SHOCK}{text}"), part));
    for (case, part) in
        cases.into_iter().chain(changed.map(|(old, new, part)| (SHOCK.replace(old, new), part)))
    {
        desk.put("a.yaml", case)
            .put("out.csv", "kept")
            .run("run a.yaml -o out.csv")
            .is(2, &["a.yaml: ", part]);
        assert_eq!(desk.read("out.csv"), "kept");
    }
    desk.run("run missing.yaml").is(2, &["missing.yaml"]);
}

#[test]
fn hostile_sizes_meet_a_limit() {
    let laughs: String =
        (1..30).map(|n| format!("k{n}: &k{n} [*k{0}, *k{0}, *k{0}]\n", n - 1)).collect();
    let cases = [
        "[".repeat(100_000),
        format!("a: {}{}", "[".repeat(100), "]".repeat(100)),
        "- ".repeat(100_000),
        format!("k0: &k0 x\n{laughs}"),
        format!("a: &a [{}]\nb: [{}]", "1,".repeat(20_000), "*a,".repeat(10_000)),
        format!("a: &a {}\nb: [{}]", "x".repeat(500_000), "*a,".repeat(10_000)),
        "#".repeat(2 << 20),
        SHOCK.replace(
            "left: [1, 1], right: [1.8, 0.530039370688997], at: 0",
            &format!("q: 1, h: {}1", "-".repeat(999)),
        ),
    ];
    for case in cases {
        Desk::new().put("a.yaml", case).run("run a.yaml").is(2, &["limit"]);
    }
}

#[test]
fn spellings_and_encodings_give_the_same_result() {
    let desk = Desk::new();
    let clean = desk.put("a.yaml", format!("{SHOCK}cells: 1000\n")).run("exact a.yaml -o -").out;
    let text = format!("# Größe\n{SHOCK}cells: 1000\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let variants: [Vec<u8>; 9] = [
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.to_uppercase().into(),
        text.replace("1000", "1e3").into(),
        text.replace("1000", "1_000").into(),
        text.replace("0.15", "'1.5D-1'").replace("-1", "−1").replace("1.5D−1", "1.5D-1").into(),
    ];
    for variant in variants {
        assert_eq!(desk.put("a.yaml", variant).run("exact a.yaml -o -").is(0, &[]).out, clean);
    }
}
