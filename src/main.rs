//! The `cliquepack` command: a thin layer over the library.

fn main() -> std::process::ExitCode {
    cliquepack::cli::run(std::env::args_os()).into()
}
