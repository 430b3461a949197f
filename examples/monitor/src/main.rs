//! Lists the tools on standard input that have a fifth of their life left, or less.

fn main() -> Result<(), mtconnect_assets::Error> {
    let document = mtconnect_assets::read(std::io::stdin())?.value;

    for tool in document.resolved_tools() {
        let Some(life_left) = tool.life_remaining() else {
            continue;
        };
        if life_left <= 0.2 {
            let length = match tool.length() {
                Some(size) => format!("{:.3}", size.inches()),
                None => "?".to_owned(),
            };
            let percent = life_left * 100.0;
            println!("{}: {percent:.0}% left, {length} in", tool.tool_id);
        }
    }
    Ok(())
}
