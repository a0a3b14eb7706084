//! `drmood forcing`.

use super::{Reply, load_one};
use crate::Language;
use crate::case::MOST_WORK;
use crate::error::Error;
use crate::report::output::Outputs;
use crate::text::names::Named;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A case with `source: manufactured`
    case: PathBuf,
    /// The language: python, c, fortran, rust, julia or latex
    #[arg(long = "as", value_parser = Language::from_name, value_name = "LANGUAGE", default_value = "python")]
    language: Language,
    /// The file to write; standard output otherwise
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments, as_json: bool) -> Result<Reply, Error> {
    let case = load_one(&arguments.case, None, MOST_WORK)?;
    let code = case.forcing(arguments.language)?;
    let json = serde_json::json!({"language": arguments.language.name(), "variables": case.variables(), "code": code});
    let Some(path) = arguments.output else { return Ok(Reply { text: code, json, status: 0 }) };
    let mut outputs = Outputs::new(case.files(), as_json);
    outputs.add(&path)?.write_bytes(code)?;
    let text = format!("wrote {}\n", crate::error::printable(&path.to_string_lossy()));
    Ok(Reply { text: outputs.unless_printing(text), json, status: 0 })
}
