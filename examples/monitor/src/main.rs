//! Lists the tools on standard input that have a fifth of their life left, or less.

fn main() -> Result<(), mtconnect_assets::Error> {
    let document = mtconnect_assets::read(std::io::stdin())?.value;
    for tool in document.resolved_tools() {
        if let Some(left) = tool.life_remaining().filter(|left| *left <= 0.2) {
            let inches = |size: mtconnect_assets::ToolSize| format!("{:.3}", size.inches());
            let length = tool.length().map_or("?".to_owned(), inches);
            println!("{}: {:.0}% left, {length} in", tool.tool_id, left * 100.0);
        }
    }
    Ok(())
}
