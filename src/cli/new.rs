//! `drmood new`.

use super::Reply;
use crate::case::{Origin, entry_named, manufactured_template, parse, template};
use crate::error::Error;
use crate::report::output::Outputs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to create; standard output otherwise
    file: Option<PathBuf>,
    /// The same, as a flag
    #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
    output: Option<PathBuf>,
    /// A name that `drmood system` lists, or the file of a typed system that has an example state
    #[arg(long, default_value = "modified-shallow-water")]
    system: String,
    /// Write a manufactured solution, in which every term of the equations acts
    #[arg(long)]
    manufactured: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Reply, Error> {
    let (entry, file) = entry_named(&arguments.system, &Origin::File(PathBuf::new()))?;
    let target = arguments.file.or(arguments.output);
    let is_elsewhere = target
        .as_ref()
        .and_then(|path| path.parent())
        .is_some_and(|folder| !folder.as_os_str().is_empty());
    // A case names a file from its own folder.
    let word = match file {
        Some(file) if is_elsewhere => std::path::absolute(file)?.to_string_lossy().into(),
        Some(_) => arguments.system,
        None => entry.name.into(),
    };
    let (system, origin) =
        (entry.example_instance()?, Origin::File(target.clone().unwrap_or("case".into())));
    let case = match arguments.manufactured {
        true => manufactured_template(&word, &system, |text| {
            parse(text.into(), origin.clone()).map(drop)
        })?,
        false => template(&word, &system)?,
    };
    let Some(path) = target else {
        return Ok(Reply { json: serde_json::json!({"case": case}), text: case, status: 0 });
    };
    if path.symlink_metadata().is_ok() {
        return Err(Error::Input("the file exists already".into()).within(path.display()));
    }
    Outputs::new(None, false).add(&path)?.write_bytes(case)?;
    let name = crate::error::printable(&path.to_string_lossy());
    Ok(Reply {
        text: format!("wrote {name}\n"),
        json: serde_json::json!({"file": name}),
        status: 0,
    })
}
