//! Result files as people save them.

use crate::{Answer, Desk, SHOCK};

/// Eight cells with `[1, 1]` on the left and `[1.75, 0.5]` on the right, as in the `.npy` files.
pub fn table(header: &str, row: impl Fn(usize, f64, f64, f64) -> String) -> String {
    let line = |cell: usize| {
        let [h, q] = if cell < 4 { [1.0, 1.0] } else { [1.75, 0.5] };
        row(cell, (cell as f64 + 0.5) / 4.0 - 1.0, h, q) + "\n"
    };
    header.to_owned() + &(0..8).map(line).collect::<String>()
}

pub fn clean() -> String {
    table("x,h,q\n", |_, x, h, q| format!("{x},{h},{q}"))
}

pub fn check(content: impl AsRef<[u8]>) -> Answer {
    Desk::new()
        .put("a.yaml", SHOCK)
        .put("u.dat", content)
        .run("check a.yaml u.dat --values averages --json")
}

#[test]
fn every_ordinary_form_gives_the_same_errors() {
    let texts = [
        clean(),
        table("", |_, x, h, q| format!("  {x:e}   {h:e} {q:e}")),
        table("", |cell, x, h, q| format!("{}\t{x}\t{h}\t{q}", cell + 1)),
        table("", |_, x, h, q| format!("{x:.6e} {h:.6e} {q:.6e}").replace('e', "D")),
        table("My results, run 3\n\nQ;X;H;note\n", |_, x, h, q| {
            format!("{q};{x};{h};ok").replace('.', ",")
        }),
        table("# t = 0.15\n# x [m]  Depth (m)  u\n", |_, x, h, q| {
            format!("{x} {h} {} # cell\n", q / h)
        }),
        table(",x,h,hu,H\n", |cell, x, h, q| format!("{cell},{x},{h},{q},9")),
        table("\"x\" \"h\" \"q\"\n", |cell, x, h, q| format!("\"{}\" {x} {h} {q}", cell + 1)),
        table("sep=,\nx,h,q,\nm,m,m2/s,\n", |_, x, h, q| {
            format!("\"{x}\",\"{h}\",\"{q}\",").replace('.', ",")
        }),
        table("t x h q\n", |_, x, h, q| format!("0.1 {x} 5 5\n0.15 {x} {h} {q}")),
        clean()
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect::<Vec<_>>()
            .join("\r"),
        format!("\u{feff}{},,\r\nTotal,11,6", clean().replace('\n', "\r\n")),
    ];
    let mut files: Vec<Vec<u8>> = texts.map(Vec::from).into();
    files.push(format!("\u{feff}{}", clean()).encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push([b"H\xf6he\n", clean().as_bytes()].concat());
    let arrays = ["rows", "columns-big-endian-f4", "fortran-order", "without-x"];
    files.extend(arrays.map(|name| std::fs::read(format!("tests/data/{name}.npy")).unwrap()));
    files.iter().for_each(|file| assert_read_right(file));
}

/// Asserts that a file gives the errors of the eight cells, which follow from where the shock is.
pub fn assert_read_right(file: &[u8]) {
    let (answer, shown) = (check(file), String::from_utf8_lossy(file));
    assert_eq!(answer.status, 1, "{shown}{}", answer.err);
    let (l1, behind) = (&answer.json()["runs"][0]["l1"], 0.15 * 0.587450786638754);
    let expected =
        [("h", 0.8 * behind + 0.05), ("q", 0.469960629311003 * behind + 0.030039370688997)];
    let is_right = |(name, error): &(&str, f64)| {
        l1[name].as_f64().is_some_and(|found| (found - error).abs() < 1e-13)
    };
    assert!(expected.iter().all(is_right), "{shown}{}", answer.out);
}

#[test]
fn what_is_ambiguous_or_broken_is_refused_by_line_and_cause() {
    let files = [
        (clean().replace("0.375,1.75", "0.375,NaN"), "line 7: h is NaN"),
        (clean().replace("0.375,1.75", "0.375,***"), "line 7: `***` in column 2"),
        (clean().replace("0.375,1.75", "0.375"), "line 7: expected 3 columns"),
        (clean().replace("-0.875,1,1", "-0.875,oops,1"), "line 2: `oops`"),
        (clean().replace("x,h,q", "x,a,p"), "no column is called `h` or `q`"),
        (clean().replace("-0.875,", "#N/A,"), "line 2: `#N/A` in column 1"),
        (clean().replace("-0.625,", "n/a,"), "line 3: `n/a` in column 1"),
        (
            table("x,h\n", |_, x, h, _| format!("{x},{h}")).replace("-0.875", "(0.875)"),
            "line 2: `(0.875)`",
        ),
        (clean().replace("x,h,q", "x,h,h"), "more than one column"),
        (clean().repeat(2), "line 10: `x,h,q` stands between"),
        (clean().replace("0.375,", "0.625,"), "twice"),
        (clean()[..50].rsplit_once('\n').unwrap().0.into(), "cut short"),
        (table("", |_, x, h, q| format!("{x} {h} {q} 7")), "ambiguous"),
        (table("x;h;q\n", |_, x, h, _| format!("{x};{h};0,5")), "decimal commas"),
        (String::new(), "no rows"),
        ("\0".repeat(5000), "not a text file"),
    ];
    for (file, part) in files {
        check(file).is(2, &["u.dat: ", part]);
    }
    let array = std::fs::read("tests/data/rows.npy").unwrap();
    check(&array[..array.len() - 8]).is(2, &["too short"]);
}

#[test]
fn a_frame_of_another_time_is_refused() {
    let desk = Desk::new();
    desk.put("a.yaml", SHOCK.replace("0.15", "0.2"))
        .run("check a.yaml DATA/pyclaw/250")
        .is(2, &["fort.t0001", "0.15", "0.2"]);
    let frame = std::fs::read_to_string("tests/data/pyclaw/250/fort.q0001").unwrap();
    desk.put("fort.q0001", &frame)
        .run("check a.yaml fort.q0001")
        .is(1, &["warning", "time is not checked"]);
    desk.put("fort.q0001", frame.lines().take(99).collect::<Vec<_>>().join("\n"))
        .run("check a.yaml fort.q0001")
        .is(2, &["mx is 250"]);
}
