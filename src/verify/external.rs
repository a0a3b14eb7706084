//! Someone else's solver: a trait inside, and an outside command that implements it.

use super::initial_profile;
use crate::Mesh;
use crate::error::{Error, printable, quoted};
use crate::input::{self, Wanted};
use crate::profile::Profile;
use crate::report::csv;
use crate::spec::names::Named;
use crate::spec::{Case, Command, Origin};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::Stdio;
use wait_timeout::ChildExt;

pub(crate) trait Outside: Send + Sync {
    fn name(&self) -> String;
    fn solve(&self, case: &Case, mesh: Mesh) -> Result<Profile, Error>;
    /// The flags of `drmood verify` that repeat a trial, if the command line can.
    fn flags(&self, case: &Case) -> Option<Vec<String>>;
}

impl Outside for Command {
    fn name(&self) -> String {
        printable(&Path::new(&self.words[0]).file_name().unwrap_or_default().to_string_lossy())
    }

    fn flags(&self, case: &Case) -> Option<Vec<String>> {
        Some(match &case.command {
            Some(own) if own.words == self.words => vec!["--allow-commands".into()],
            _ => vec![
                "--solver".into(),
                shlex::try_join(self.words.iter().map(String::as_str)).ok()?,
            ],
        })
    }

    fn solve(&self, case: &Case, mesh: Mesh) -> Result<Profile, Error> {
        let folder = tempfile::tempdir()?;
        let [output, initial, printed, complaints] =
            ["output", "initial.csv", "stdout", "stderr"].map(|name| folder.path().join(name));
        let mentions = |placeholder: &str| self.words.iter().any(|word| word.contains(placeholder));
        if mentions("{initial}") {
            csv::write(
                &mut File::create(&initial)?,
                case.model.variables(),
                &initial_profile(case, mesh),
            )?;
        }
        let case_file = match &case.origin {
            Origin::File(path) => std::path::absolute(path)?.display().to_string(),
            built_in => built_in.to_string(),
        };
        let values = [
            ("{cells}", mesh.cells().to_string()),
            ("{output}", output.display().to_string()),
            ("{initial}", initial.display().to_string()),
            ("{time}", case.time.to_string()),
            ("{start}", case.domain[0].to_string()),
            ("{end}", case.domain[1].to_string()),
            ("{boundary}", case.boundary.name().into()),
            ("{case}", case_file),
        ];
        let fill = |word: &String| {
            values.iter().fold(word.clone(), |word, (name, value)| word.replace(name, value))
        };
        let words: Vec<_> = self.words.iter().map(fill).collect();
        let run = || {
            self.run(&words, File::create(&printed)?, &complaints)?;
            // NumPy adds its own ending to the name that it is given.
            let written =
                [output.with_extension("npy"), output].into_iter().find(|path| path.exists());
            let result = if mentions("{output}") { written } else { Some(printed) };
            let result =
                result.ok_or_else(|| Error::Input("it wrote nothing to {output}".into()))?;
            let wanted = Wanted {
                variables: case.model.variables(),
                domain: case.domain,
                time: case.time,
                columns: None,
            };
            input::read(&result, &wanted, &mut Vec::new())
                .map_err(|error| Error::SolverFailed(error.to_string()))
        };
        run().map_err(|error| {
            error.within(format!("{} on {} cells", quoted(&words[0]), mesh.cells()))
        })
    }
}

impl Command {
    /// Runs the words with no shell. Output goes to files, so a child that lingers blocks nothing.
    fn run(&self, words: &[String], printed: File, complaints: &Path) -> Result<(), Error> {
        let beside_case = self
            .folder
            .as_ref()
            .filter(|_| words[0].contains('/'))
            .map(|folder| std::path::absolute(folder.join(&words[0])));
        let mut command =
            std::process::Command::new(beside_case.transpose()?.unwrap_or(words[0].clone().into()));
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(printed)
            .stderr(File::create(complaints)?);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        let mut child =
            command.spawn().map_err(|error| Error::Input(format!("cannot start it: {error}")))?;
        let Some(status) = child.wait_timeout(self.timeout)? else {
            child.kill()?;
            child.wait()?;
            return Err(Error::SolverFailed(format!(
                "stopped at its time limit of {:?}",
                self.timeout
            )));
        };
        if status.success() {
            return Ok(());
        }
        let (mut file, mut tail) = (File::open(complaints)?, Vec::new());
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(400)))?;
        file.take(400).read_to_end(&mut tail)?;
        Err(Error::SolverFailed(format!(
            "it failed with {status}: {}",
            String::from_utf8_lossy(&tail).trim()
        )))
    }
}
