//! Prints the length of each tool in the document on standard input.

fn main() -> Result<(), mtconnect_assets::Error> {
    let parsed = mtconnect_assets::read(std::io::stdin())?;
    parsed.findings.iter().for_each(|f| eprintln!("{f}"));
    for tool in parsed.value.cutting_tools() {
        if let Some(length) = tool.length() {
            println!("{}: {length} mm", tool.tool_id);
        }
    }
    Ok(())
}
