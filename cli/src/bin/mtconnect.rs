//! The command line for all documents.

fn main() -> std::process::ExitCode {
    mtconnect_assets_cli::for_all_documents()
}
