//! Prints the exit status of `cliquepack-check` for each case on standard input, without a process for each.
//!
//! A case is a line with the lengths of an instance and a certificate, and then these two.

use std::error::Error;
use std::io::{self, BufRead, BufWriter, Read, Write};

use cliquepack_check::{Demand, ErrorKind, check};

fn main() -> Result<(), Box<dyn Error>> {
    let (mut input, mut output) = (io::stdin().lock(), BufWriter::new(io::stdout().lock()));
    let (mut line, demand) = (String::new(), Demand::default().threads(1));
    while input.read_line(&mut line)? > 0 {
        let (first, second) = line.trim_end().split_once(' ').ok_or("expected two lengths")?;
        let (mut instance, mut certificate) = (vec![0; first.parse()?], vec![0; second.parse()?]);
        input.read_exact(&mut instance)?;
        input.read_exact(&mut certificate)?;
        match check(&instance, &certificate, &demand) {
            Ok(_) => writeln!(output, "0")?,
            Err(error) if error.kind() == ErrorKind::Rejected => writeln!(output, "1 {error}")?,
            Err(error) if error.kind() == ErrorKind::WorkLimit => writeln!(output, "3 {error}")?,
            Err(error) => writeln!(output, "2 {error}")?,
        }
        line.clear();
    }
    Ok(output.flush()?)
}
