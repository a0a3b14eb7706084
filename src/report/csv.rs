//! Profiles as CSV, with numbers that read back to the same bits.

use crate::profile::Profile;
use std::io::{self, BufWriter, Write};

pub(crate) fn write(sink: &mut dyn Write, variables: &[&str], profile: &Profile) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    writeln!(sink, "x,{}", variables.join(","))?;
    for cell in 0..profile.cells() {
        write!(sink, "{:?}", profile.grid.place(cell))?;
        profile.state(cell).iter().try_for_each(|value| write!(sink, ",{value:?}"))?;
        writeln!(sink)?;
    }
    sink.flush()
}
