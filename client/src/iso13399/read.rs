//! Reads one file, or one definition.

use std::io::Read;

use mtconnect_assets::{CuttingToolDefinition, DefinitionFormat, Error, Limits, measurements};
use mtconnect_runtime::support::tool_data::{ToolData, as_markup, read_file, read_markup};

/// Reads a maker's file, in either form.
///
/// # Errors
///
/// Fails with [`Error::Input`] if the file is malformed, has another schema, has a reference that leads nowhere or
/// in a circle, or is past a limit.
pub fn read(input: impl Read) -> Result<ToolData, Error> {
    read_with(input, &Limits::new())
}

/// Reads a maker's file as [`read`] does. The limit on one asset applies to the file.
///
/// # Errors
///
/// As for [`read`].
pub fn read_with(input: impl Read, limits: &Limits) -> Result<ToolData, Error> {
    let mut bytes: Vec<u8> = Vec::new();
    input
        .take((limits.asset_bytes as u64).saturating_add(1))
        .read_to_end(&mut bytes)?;
    read_file(&bytes, limits).map(with_symbols)
}

/// Reads the definition of a tool or an archetype. The form is told by the content, and not by the stated format.
///
/// # Errors
///
/// As for [`read`].
pub fn of_definition(definition: &CuttingToolDefinition) -> Result<ToolData, Error> {
    read_markup(&definition.value, &Limits::new()).map(with_symbols)
}

/// Returns the whole of a maker's file as a definition, with the format that fits its form.
///
/// # Errors
///
/// Fails if the file is XML that is not well-formed.
pub fn as_definition(file: &[u8]) -> Result<CuttingToolDefinition, Error> {
    let markup = as_markup(file, &Limits::new())?;
    let format = if markup.elements().next().is_some() {
        DefinitionFormat::Xml
    } else {
        DefinitionFormat::Express
    };
    Ok(CuttingToolDefinition::new(markup).with_format(format))
}

/// Gives each property that is a measurement the code of that measurement as its symbol.
fn with_symbols(mut data: ToolData) -> ToolData {
    for property in data.items.iter_mut().flat_map(|item| &mut item.properties) {
        let id = property.id.as_deref();
        if let Some(info) = measurements::ALL
            .iter()
            .find(|info| info.property.is_some_and(|known| Some(known.id) == id))
        {
            property.symbol = info.code.map(|code| code.trim_end_matches('x').to_owned());
        }
    }
    data
}
