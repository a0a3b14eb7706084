//! An outside command as the solver under test.

use super::outside::Outside;
use crate::case::{Case, Command, Origin};
use crate::cleanup::{self, Leftover};
use crate::error::{Error, printable, quoted};
use crate::input::{self, Hints, Reading};
use crate::simulation::initial_profile;
use crate::text::number;
use crate::{Language, Mesh};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use wait_timeout::ChildExt;

/// So much of the end of each stream is shown when the command fails.
const SHOWN_LINES: usize = 20;
const SHOWN_BYTES: u64 = 4000;

pub(crate) const WROTE_NOTHING: &str = "it wrote nothing to {output}";

pub(crate) struct OutsideCommand {
    pub command: Command,
    pub hints: Hints,
    /// The flags of `drmood verify` that chose it and set it up.
    pub flags: Vec<String>,
}

/// The files of one run, in a folder of its own.
struct Files {
    output: PathBuf,
    initial: PathBuf,
    case: PathBuf,
    forcing: PathBuf,
    stdout: PathBuf,
    stderr: PathBuf,
}

/// Whether a case is in a file of its own, and neither built in nor generated.
fn has_a_file(case: &Case) -> bool {
    case.origin.file().is_some_and(|file| file.is_file() && file != Path::new("case"))
}

/// What each placeholder stands for. The first of a name counts. `{g}` and `{r}` are `nan` where
/// the system lacks them, so that one command can serve all the shallow water systems.
fn placeholders(
    case: &Case,
    mesh: Mesh,
    files: &Files,
) -> Result<Vec<(&'static str, String)>, Error> {
    let system = &case.system;
    let case_file = match &case.origin {
        Origin::File(path) if has_a_file(case) => std::path::absolute(path)?,
        _ => files.case.clone(),
    };
    let parameters = system.parameters.iter().map(|&(name, value)| (name.into(), value.into()));
    let plain = |text: Option<&str>| {
        text.map_or("0".into(), |text| {
            number::constant(text).map_or(text.into(), |own| own.to_string())
        })
    };
    let mut values = vec![
        ("cells", mesh.cells().to_string()),
        ("output", files.output.display().to_string()),
        ("initial", files.initial.display().to_string()),
        ("time", case.time.to_string()),
        ("start", case.domain[0].to_string()),
        ("end", case.domain[1].to_string()),
        ("boundary", case.ends.name()),
        ("case", case_file.display().to_string()),
        ("system", system.entry.name.into()),
        ("path", system.path_name().unwrap_or("none").into()),
        ("parameters", serde_json::Value::Object(parameters.collect()).to_string()),
    ];
    values.extend(system.parameters.iter().map(|&(name, value)| (name, value.to_string())));
    // These come after the parameters, which may have had their names first.
    values.extend([
        ("friction", case.friction().map_or("none", |(law, _)| law).into()),
        ("roughness", plain(case.friction().map(|(_, coefficient)| coefficient))),
        (
            "viscosity",
            system
                .viscosity
                .as_ref()
                .map_or("none".into(), |own| own.json(system.unknowns()).to_string()),
        ),
        ("rain", plain(case.rain())),
        (
            "forcing",
            if case.manufactured.is_some() {
                files.forcing.display().to_string()
            } else {
                "none".into()
            },
        ),
    ]);
    values.extend(["g", "r"].map(|name| (name, "nan".into())));
    Ok(values)
}

/// Fills in a word's placeholders, in one pass, so that a path with braces in it stays as it is.
/// `${r}` is a shell's variable, and no placeholder.
fn filled(word: &str, values: &[(&str, String)]) -> String {
    let mut pieces = word.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known =
            piece.split_once('}').filter(|_| !text.ends_with('$')).and_then(|(name, rest)| {
                values
                    .iter()
                    .find(|(known, _)| *known == name)
                    .map(|(_, value)| format!("{value}{rest}"))
            });
        text += &known.unwrap_or_else(|| format!("{{{piece}"));
    }
    text
}

/// The last lines of a stream, each after the stream's name.
fn last_lines(name: &str, path: &Path) -> std::io::Result<Vec<String>> {
    let (mut file, mut tail) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(SHOWN_BYTES)))?;
    file.take(SHOWN_BYTES).read_to_end(&mut tail)?;
    let text = String::from_utf8_lossy(&tail);
    let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let shown = &lines[lines.len().saturating_sub(SHOWN_LINES)..];
    Ok(shown.iter().map(|line| format!("{name}| {}", printable(line))).collect())
}

impl OutsideCommand {
    fn mentions(&self, placeholder: &str) -> bool {
        self.command.words.iter().any(|word| word.contains(placeholder))
    }

    /// Runs the words with no shell. Output goes to files, so a child that lingers blocks nothing.
    fn run(&self, words: &[String], files: &Files) -> Result<(), Error> {
        let Command { folder, timeout, .. } = &self.command;
        let beside_case = folder.as_ref().filter(|_| words[0].contains('/'));
        let program =
            beside_case.map(|folder| std::path::absolute(folder.join(&words[0]))).transpose()?;
        let mut command = std::process::Command::new(program.unwrap_or(words[0].clone().into()));
        command.args(&words[1..]).stdin(Stdio::null());
        command.stdout(File::create(&files.stdout)?).stderr(File::create(&files.stderr)?);
        if let Some(folder) = folder {
            command.current_dir(folder);
        }
        let (mut child, _guard) = cleanup::spawn(&mut command)
            .map_err(|error| Error::Input(format!("cannot start it: {error}")))?;
        let problem = match child.wait_timeout(*timeout)? {
            Some(status) if status.success() => return Ok(()),
            Some(status) => format!("it failed with {status}"),
            None => format!("stopped at its time limit of {timeout:?}"),
        };
        cleanup::end_family(child.id());
        child.kill()?;
        child.wait()?;
        Err(Error::SolverFailed(problem))
    }

    fn result(&self, case: &Case, files: &Files) -> Result<Reading, Error> {
        // NumPy and others add an ending of their own to the name that they are given.
        let endings = [
            "npy", "npz", "", "h5", "hdf5", "nc", "pvd", "vtk", "vtu", "vtr", "vti", "vts", "vtp",
            "csv",
        ];
        let written = endings.map(|ending| files.output.with_extension(ending));
        let result = match self.mentions("{output}") {
            true => written.into_iter().find(|path| path.exists()),
            false => Some(files.stdout.clone()),
        };
        let result = result.ok_or_else(|| Error::Input(WROTE_NOTHING.into()))?;
        let wanted = case.wanted(&self.hints);
        input::data_file(&result, &wanted)
            .and_then(|file| input::read(&file, &wanted))
            .map_err(|error| Error::SolverFailed(error.to_string()).within("its result"))
    }
}

impl Outside for OutsideCommand {
    fn name(&self) -> String {
        printable(
            &Path::new(&self.command.words[0]).file_name().unwrap_or_default().to_string_lossy(),
        )
    }

    fn hints(&self) -> Hints {
        self.hints.clone()
    }

    fn flags(&self) -> Option<Vec<String>> {
        Some(self.flags.clone())
    }

    fn solve(&self, case: &Case, mesh: Mesh, printed: &mut Vec<String>) -> Result<Reading, Error> {
        let (folder, _guard) = cleanup::guarded(|| {
            let folder = tempfile::Builder::new().prefix("drmood-").tempdir()?;
            let leftover = Leftover::Folder(folder.path().into());
            Ok((folder, leftover))
        })?;
        let [output, initial, case_file, forcing, stdout, stderr] =
            ["output", "initial.csv", "case.yaml", "forcing.py", "stdout", "stderr"]
                .map(|name| folder.path().join(name));
        let files = Files { output, initial, case: case_file, forcing, stdout, stderr };
        if let Ok(module) = case.forcing(Language::Python) {
            std::fs::write(&files.forcing, module)?;
        }
        if self.mentions("{initial}") {
            let profile = initial_profile(case, mesh);
            profile.write_csv(&mut File::create(&files.initial)?, case.model().variables())?;
        }
        if !has_a_file(case) {
            std::fs::write(&files.case, case.text.as_bytes())?;
        }
        let values = placeholders(case, mesh, &files)?;
        let words: Vec<_> = self.command.words.iter().map(|word| filled(word, &values)).collect();
        let source = format!("{} on {} cells", quoted(&words[0]), mesh.cells());
        let result = self.run(&words, &files).and_then(|()| self.result(case, &files));
        if result.is_err() {
            let streams = [("stdout", &files.stdout), ("stderr", &files.stderr)];
            printed.extend(
                streams.into_iter().flat_map(|(name, path)| last_lines(name, path)).flatten(),
            );
        }
        folder.close().ok();
        Ok(Reading { source: source.clone(), ..result.map_err(|error| error.within(source))? })
    }
}
