//! The time that a comment or a title gives, as in `# t = 0.16`.

use super::wanted::Wanted;
use crate::text::number;

const LABELS: &[&str] =
    &["t", "tfinal", "tend", "tf", "tout", "solutiontime", "finaltime", "endtime"];
/// `time` alone is the solution's time, and after these words; after `cpu` and the like it is not.
const BEFORE_TIME: &[&str] =
    &["final", "end", "at", "for", "output", "simulation", "solution", "physical", "current", "t"];
/// After these, `t` is a step, the start, or the title of a Tecplot zone.
const NOT_BEFORE_T: &[&str] = &["delta", "d", "initial", "start", "from", "zone"];
/// These may stand between a label and its number.
const FILLERS: &[&str] = &["value", "is", "s", "sec", "seconds"];
const OTHER_UNITS: &[&str] = &["ms", "us", "µs", "ns", "min", "minutes", "hours", "days"];

/// A line's words in lower case. A comma or a colon between digits belongs to its number.
fn words(line: &str) -> Vec<String> {
    let letters: Vec<_> = line.chars().take(2000).flat_map(char::to_lowercase).collect();
    let is_digit =
        |at: Option<usize>| at.and_then(|at| letters.get(at)).is_some_and(char::is_ascii_digit);
    let spaced: String = (0..letters.len())
        .filter_map(|at| match letters[at] {
            '_' => None,
            mark @ (',' | ':') if is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)) => {
                Some(mark)
            }
            letter if letter.is_alphanumeric() || "+-.".contains(letter) => Some(letter),
            _ => Some(' '),
        })
        .collect();
    spaced.split_whitespace().map(Into::into).collect()
}

/// Of the times in a line and the one `known` before it, the nearest to the case's.
pub(super) fn in_line(line: &str, known: Option<f64>, wanted: &Wanted) -> Option<f64> {
    let words = words(line);
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let time_after = |at: usize| {
        let before = word(at.wrapping_sub(1));
        let is_label = match word(at) {
            "time" => !before.starts_with(char::is_alphabetic) || BEFORE_TIME.contains(&before),
            label => LABELS.contains(&label) && !NOT_BEFORE_T.contains(&before),
        };
        let value = (at + 1..).find(|&next| !FILLERS.contains(&word(next)))?;
        let time = number::parse(word(value).trim_end_matches(['s', '.']));
        time.filter(|time| is_label && time.is_finite() && !OTHER_UNITS.contains(&word(value + 1)))
    };
    let times = known.into_iter().chain((0..words.len()).filter_map(time_after));
    times.reduce(|best, time| if wanted.is_nearer(time, best) { time } else { best })
}
