//! The program `koinon`.

fn main() -> std::process::ExitCode {
    koinon_cli::main(std::env::args_os().collect(), None).into()
}
