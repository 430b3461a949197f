//! Prints the length of each tool in the document on standard input.

fn main() -> Result<(), mtconnect_assets::Error> {
    let parsed = mtconnect_assets::read(std::io::stdin())?;
    for finding in &parsed.findings {
        eprintln!("{finding}");
    }

    for tool in parsed.value.cutting_tools() {
        if let Some(length) = tool.length() {
            println!("{}: {length} mm", tool.tool_id);
        }
    }
    Ok(())
}
