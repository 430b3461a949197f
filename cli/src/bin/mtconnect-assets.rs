//! The command line for assets alone.

fn main() -> std::process::ExitCode {
    mtconnect_assets_cli::for_assets()
}
