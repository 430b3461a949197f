//! The value of an `xsi:type`, which is a name whose prefix the document chooses.

use std::borrow::Cow;

use crate::input::tape::{Kind, Tape};
use crate::schema::namespace::Namespace;
use crate::value::names::split_name;

/// The value of an `xsi:type`, with the prefix that the tables use. An undeclared prefix is assumed
/// to be that one already.
pub fn type_name<'a>(tape: &'a Tape, attribute: usize, namespaces: &[&Namespace]) -> Cow<'a, str> {
    let written = tape.value(attribute);
    let (prefix, local) = split_name(&written);
    let declaration = if prefix.is_empty() {
        default_declaration(tape, attribute)
    } else {
        tape.declaration_for_value(attribute)
    };
    let Some(declaration) = declaration.map(|node| tape.node(node)) else {
        return written;
    };
    if !declaration.is_foreign {
        return local.to_owned().into();
    }
    let uri = tape.str(declaration.text);
    match namespaces.iter().find(|known| known.uri == uri) {
        Some(known) => format!("{}:{local}", known.prefix).into(),
        None => format!("{{{uri}}}{local}").into(),
    }
}

fn default_declaration(tape: &Tape, attribute: usize) -> Option<usize> {
    tape.ancestry(attribute).skip(1).find_map(|element| {
        let children = tape.children(element);
        let mut in_tag = children.take_while(|child| tape.node(*child).kind != Kind::Element);
        in_tag.find(|child| tape.name(*child) == "xmlns")
    })
}
