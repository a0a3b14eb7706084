//! Lays panels out, and writes them as SVG.

use super::axis::Scale;
use super::{ASPECT, Colour, PANEL_WIDTH, Panel, Series, Stroke};
use crate::error::printable;
use unicode_width::UnicodeWidthStr;

/// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
const PALETTE: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#784614", "#5d3a9b"];
/// A circle, a square, two triangles, a diamond and a cross, each from its centre.
const MARKERS: [&str; 6] = [
    "m-2,0a2,2 0 1 0 4,0a2,2 0 1 0 -4,0",
    "m-1.8,-1.8h3.6v3.6h-3.6z",
    "m0,-2.4l2.2,3.8h-4.4z",
    "m0,2.4l2.2,-3.8h-4.4z",
    "m0,-2.5l2.2,2.5l-2.2,2.5l-2.2,-2.5z",
    "m-2,-2l4,4m0,-4l-4,4",
];
const BAND: &str = "#fbe3c8";
const LETTERS: f64 = 8.0;
const LINE: f64 = 11.0;
/// The room for a line's sample in the key.
const SAMPLE: f64 = 20.0;

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A generous width, since a browser may choose another font.
fn width_of(text: &str, size: f64) -> f64 {
    0.58 * size * text.width() as f64
}

fn text([x, y]: [f64; 2], words: &str, attributes: &str) -> String {
    format!("<text x=\"{x:.2}\" y=\"{y:.2}\" {attributes}>{}</text>\n", escaped(words))
}

fn path(points: &[[f64; 2]], between: &str, after: &str) -> String {
    let steps: Vec<_> = points.iter().map(|[x, y]| format!("{x:.2},{y:.2}{after}")).collect();
    format!("M{}", steps.join(between))
}

/// A series through these places, over ground that ends at `floor`.
fn drawn(series: &Series, places: &[[f64; 2]], floor: f64) -> String {
    let (colour, index) = match series.colour {
        Colour::Of(index) => (PALETTE[index % PALETTE.len()], index),
        Colour::Black => ("#000", 0),
        Colour::Grey => ("#999", 0),
    };
    let Some(([first, _], [last, _])) = places.first().zip(places.last()) else {
        return String::new();
    };
    let line = |width: f64, dash: &str| {
        format!(
            "<path d=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-dasharray=\"{dash}\"/>\n",
            path(places, " ", "")
        )
    };
    let markers = |places: &[[f64; 2]], fill: &str| match places {
        [] => String::new(),
        _ => format!(
            "<path d=\"{}\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"0.7\"/>\n",
            path(places, "M", MARKERS[index % MARKERS.len()])
        ),
    };
    // The key draws three points, and marks the middle one.
    let middle = if let [_, middle, _] = places { std::slice::from_ref(middle) } else { &[] };
    let each = if floor.is_nan() { middle } else { places };
    match series.stroke {
        Stroke::Solid(width) => line(width, "none"),
        Stroke::Dashed(width) => line(width, "4 2.5"),
        Stroke::Dotted => line(0.7, "1 1.8"),
        Stroke::Markers => {
            markers(each, if series.colour == Colour::Black { colour } else { "none" })
        }
        Stroke::Marked => line(0.8, "none") + &markers(each, "#fff"),
        Stroke::Sparse if floor.is_nan() => line(0.8, "none") + &markers(middle, "#fff"),
        Stroke::Sparse => {
            let phase = (0.5 + 0.382 * index as f64).fract();
            let at = |turn: i32| {
                places
                    .iter()
                    .find(|[x, _]| *x >= first + (last - first) * (f64::from(turn) + phase) / 5.0)
            };
            line(0.8, "none") + &markers(&Vec::from_iter((0..5).filter_map(at).copied()), "#fff")
        }
        Stroke::Ground if floor.is_nan() => line(5.0, "none"),
        Stroke::Ground => {
            format!(
                "<path d=\"{}L{last:.2},{floor:.2}H{first:.2}z\" fill=\"#ddd\"/>\n",
                path(places, " ", "")
            ) + &line(0.8, "none")
        }
    }
}

/// Each entry of a panel's key, once. The shaded bands have no series.
fn entries(panel: &Panel) -> Vec<(&str, Option<&Series>)> {
    let mut entries: Vec<(&str, _)> = Vec::new();
    for series in
        panel.series.iter().filter(|series| !series.label.is_empty() && !series.points.is_empty())
    {
        entries.extend(
            entries
                .iter()
                .all(|(known, _)| *known != series.label)
                .then_some((&series.label[..], Some(series))),
        );
    }
    entries.extend((!panel.bands.0.is_empty()).then_some((&panel.bands.1[..], None)));
    entries
}

/// A key in as many lines as it needs, with its top left corner at the origin, and its height.
fn key(entries: &[(&str, Option<&Series>)], width: f64) -> (String, f64) {
    let (mut svg, mut x, mut y) = (String::new(), 0.0, 0.0);
    for &(label, series) in entries {
        let length = SAMPLE + width_of(label, LETTERS) + 6.0;
        (x, y) = if x > 0.0 && x + length > width { (0.0, y + LINE) } else { (x, y) };
        svg += &match series {
            Some(series) => {
                drawn(series, &[0.0, 8.0, 16.0].map(|along| [x + along, y + 5.0]), f64::NAN)
            }
            None => format!(
                "<rect x=\"{x:.2}\" y=\"{:.2}\" width=\"16\" height=\"8\" fill=\"{BAND}\"/>\n",
                y + 1.0
            ),
        };
        svg += &text([x + SAMPLE, y + 8.0], label, "");
        x += length;
    }
    (svg, if entries.is_empty() { 0.0 } else { y + LINE })
}

fn moved([x, y]: [f64; 2], svg: &str) -> String {
    format!("<g transform=\"translate({x:.2} {y:.2})\">\n{svg}</g>\n")
}

/// The words of a panel, each at that corner of its point which has the least in the way.
fn notes(panel: &Panel, [wide, tall]: [f64; 2], place: impl Fn([f64; 2]) -> [f64; 2]) -> String {
    let lines = panel.series.iter().filter(|series| series.stroke != Stroke::Markers);
    let strokes: Vec<_> = lines
        .flat_map(|series| series.points.windows(2))
        .map(|pair| [place(pair[0]), place(pair[1])])
        .collect();
    let (mut svg, mut taken) = (String::new(), Vec::new());
    for (point, words) in &panel.notes {
        let ([x, y], length) = (place(*point), width_of(words, LETTERS));
        let mut corners = [
            [4.0, -4.0],
            [4.0, 11.0],
            [-4.0 - length, -4.0],
            [-4.0 - length, 11.0],
            [4.0, -13.0],
            [4.0, 20.0],
        ];
        // Errors fall to the right, so their words go to the lower left.
        corners.rotate_left(if panel.axes[0].is_logarithmic { 3 } else { 0 });
        let areas = corners.map(|[dx, dy]| {
            let [x, y] =
                [(x + dx).min(wide - length - 2.0).max(2.0), (y + dy).min(tall - 3.0).max(9.0)];
            [[x, y - LETTERS], [x + length, y + 1.0]]
        });
        let hindrance = |[low, high]: &[[f64; 2]; 2]| {
            let meets = |[a, b]: &[[f64; 2]; 2]| {
                (0..2).all(|i| a[i].min(b[i]) <= high[i] && low[i] <= a[i].max(b[i]))
            };
            (taken.iter().any(meets), strokes.iter().any(meets))
        };
        let area @ [[x, _], [_, y]] = areas.into_iter().min_by_key(hindrance).unwrap_or(areas[0]);
        taken.push(area);
        svg += &text([x, y - 1.0], words, "");
    }
    svg
}

/// A panel without its key. That goes between the title and the frame, in a `gap` of its own.
fn framed(panel: &Panel, [width, height]: [f64; 2], gap: f64) -> String {
    let scales = [0, 1].map(|i| {
        Scale::new(
            &panel.axes[i],
            panel.series.iter().flat_map(|series| &series.points).map(|point| point[i]),
        )
    });
    let (top, tall) = (15.0 + gap, (height - gap - 43.0).max(10.0));
    let (upright, upright_name) = scales[1].ticks((tall / 20.0).max(3.0));
    let left =
        upright.iter().map(|(_, label)| 20.0 + 1.1 * width_of(label, LETTERS)).fold(46.0, f64::max);
    let wide = (width - left - 12.0).max(10.0);
    let (level, level_name) = scales[0].ticks((wide / 32.0).max(3.0));
    let place = |[x, y]: [f64; 2]| [wide * scales[0].share(x), tall * (1.0 - scales[1].share(y))];
    let band = |&[from, to]: &[f64; 2]| {
        let [from, to] = [from, to].map(|x| wide * scales[0].share(x));
        format!(
            "<rect x=\"{:.2}\" width=\"{:.2}\" height=\"{tall:.2}\" fill=\"{BAND}\"/>\n",
            from - 0.5,
            to - from + 1.0
        )
    };
    let lines = panel.series.iter().map(|series| {
        drawn(series, &Vec::from_iter(series.points.iter().copied().map(place)), tall)
    });
    let inside: String = panel.bands.0.iter().map(band).chain(lines).collect();
    // An inner picture cuts off what lies outside it.
    let mut svg = format!("<svg width=\"{wide:.2}\" height=\"{tall:.2}\">\n{inside}</svg>\n");
    let mut frame = format!("M0,0H{wide:.2}V{tall:.2}H0z");
    for (value, label) in level {
        let x = wide * scales[0].share(value);
        frame += &format!("M{x:.2},{tall:.2}v3");
        svg += &text([x, tall + 12.0], &label, "text-anchor=\"middle\"");
    }
    for (value, label) in upright {
        let y = tall * (1.0 - scales[1].share(value));
        frame += &format!("M0,{y:.2}h-3");
        svg += &text([-5.0, y + 3.0], &label, "text-anchor=\"end\"");
    }
    svg += &notes(panel, [wide, tall], place);
    svg += &format!("<path d=\"{frame}\" fill=\"none\" stroke=\"#000\" stroke-width=\"0.6\"/>\n");
    svg += &text([0.5 * wide, tall + 23.0], &level_name, "text-anchor=\"middle\"");
    svg += &text(
        [-0.5 * tall, 11.0 - left],
        &upright_name,
        "text-anchor=\"middle\" transform=\"rotate(-90)\"",
    );
    text([0.5 * (width + 34.0), 10.0], &panel.title, "text-anchor=\"middle\" font-size=\"9\"")
        + &moved([left, top], &svg)
}

/// The words of a title in lines that fit.
fn wrapped(title: &str, width: f64) -> Vec<String> {
    title.split(' ').filter(|word| !word.is_empty()).fold(
        Vec::new(),
        |mut lines: Vec<String>, word| {
            match lines.last_mut().filter(|line| width_of(&format!("{line} {word}"), 10.0) < width)
            {
                Some(line) => *line += &format!(" {word}"),
                None => lines.push(word.into()),
            }
            lines
        },
    )
}

/// What the first panel's key explains is said once, above all the panels.
pub(super) fn figure(title: &str, panels: &[Panel], width: f64, height: Option<f64>) -> String {
    let columns = ((width / PANEL_WIDTH).round() as usize).clamp(1, panels.len().max(1));
    let (wide, lines) = (width / columns as f64, wrapped(title, width - 8.0));
    let heading = |(index, line): (usize, &String)| {
        text(
            [0.5 * width, 13.0 * (index + 1) as f64],
            line,
            "text-anchor=\"middle\" font-size=\"10\"",
        )
    };
    let shared = panels.first().filter(|_| panels.len() > 1).map_or(Vec::new(), entries);
    let ((common, key_height), mut y) =
        (key(&shared, width - 54.0), 13.0 * lines.len() as f64 + 4.0);
    let mut body = lines.iter().enumerate().map(heading).collect::<String>()
        + &moved([46.0, y + 2.0], &common);
    y += key_height + 2.0;
    let own_key = |panel: &Panel| {
        let mut own = entries(panel);
        own.retain(|(label, _)| shared.iter().all(|(known, _)| known != label));
        key(&own, wide - 30.0)
    };
    let rows: Vec<Vec<_>> = panels
        .chunks(columns)
        .map(|row| row.iter().map(|panel| (panel, own_key(panel))).collect())
        .collect();
    let gaps: Vec<_> = rows
        .iter()
        .map(|row| row.iter().map(|(_, (_, height))| *height).fold(0.0, f64::max))
        .collect();
    let tall = height.map_or(ASPECT * wide, |height| {
        (height - y - gaps.iter().sum::<f64>()) / rows.len().max(1) as f64
    });
    for (row, gap) in rows.iter().zip(gaps) {
        for (column, (panel, (key, _))) in row.iter().enumerate() {
            body += &moved(
                [column as f64 * wide, y],
                &(framed(panel, [wide, tall + gap], gap) + &moved([26.0, 13.0], key)),
            );
        }
        y += tall + gap;
    }
    let name = escaped(if title.is_empty() {
        panels.first().map_or("", |panel| &panel.title)
    } else {
        title
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.2}pt\" height=\"{y:.2}pt\" viewBox=\"0 0 {width:.2} {y:.2}\" role=\"img\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"{LETTERS}\" stroke-linejoin=\"round\">\n\
         <title>{name}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}
