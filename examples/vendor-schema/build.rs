//! Generates the standard's types, a vendor's additions and a shop's rules.

fn main() -> Result<(), mtconnect_codegen::Error> {
    mtconnect_codegen::Config::new()
        .sources(&["schema/acme.xsd", "schema/observations.xsd"])
        .extend(true)
        .overlay("schema/shop.toml")
        .compile()?;
    Ok(())
}
