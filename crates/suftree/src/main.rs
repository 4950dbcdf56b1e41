//! The `suftree` command.

fn main() -> std::process::ExitCode {
    suftree_cli::main()
}
