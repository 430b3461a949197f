//! Names the variants for what vendors' schemas add to the standard's enums.
//!
//! `x:PUMP_MODE` becomes `PumpMode`. If the enum has that name already, the vendor's name is put
//! before it, so NIST's `x:TOOL_GROUP` becomes `NistToolGroup`.

use std::collections::BTreeMap;

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::document::Document;
use crate::ir::{Ir, Member};

/// Names each vendor's variant that no patch has named.
pub fn assign(ir: &mut Ir) {
    for (owner, enumeration) in &mut ir.enumerations {
        // In a vendor's own list of values, a prefix is part of the value's name.
        if enumeration.is_open {
            name_members(owner, &mut enumeration.literals, &ir.prefixes, &mut ir.gaps);
        }
    }
    for (owner, group) in &mut ir.groups {
        name_members(owner, &mut group.members, &ir.prefixes, &mut ir.gaps);
    }
}

fn name_members(
    owner: &str,
    members: &mut [Member],
    prefixes: &BTreeMap<String, String>,
    notes: &mut Vec<String>,
) {
    let is_unnamed = |member: &Member| member.label.renamed_at.is_none();
    for member in members.iter_mut().filter(|member| is_unnamed(member)) {
        if let Some((_, local)) = member.text.split_once(':') {
            member.label.name = local.to_owned();
        }
    }
    let names: Vec<String> = members
        .iter()
        .map(|member| member.label.name.to_snake_case())
        .collect();
    for (member, name) in members.iter_mut().zip(&names) {
        let by_prefix = || prefixes.get(member.text.split_once(':')?.0);
        if let Some(namespace) = member.namespace.as_ref().or_else(by_prefix)
            && is_unnamed(member)
            && names.iter().filter(|other| *other == name).count() > 1
        {
            member.label.name = format!("{}_{name}", vendor_of(namespace)).to_upper_camel_case();
            notes.push(format!(
                "`{}` of {namespace} is named `{owner}::{}`, since another variant has its name",
                member.text, member.label.name
            ));
        }
    }
}

/// Returns the vendor's name in a namespace, in snake case. That is the last part of the namespace
/// that says more than a version or a document. Of a host's name, the part before the last dot counts.
fn vendor_of(namespace: &str) -> String {
    let is_telling = |word: &&str| {
        let is_document = Document::ALL
            .iter()
            .any(|document| document.name().starts_with(*word) && word.len() > 4);
        word.starts_with(char::is_alphabetic)
            && !is_document
            && !matches!(*word, "schema" | "schemas")
    };
    let name_in = |part: &str| {
        let part = part.rsplit('.').nth(1).unwrap_or(part).to_snake_case();
        let words: Vec<&str> = part.split('_').filter(is_telling).collect();
        (!words.is_empty()).then(|| words.join("_"))
    };
    namespace
        .rsplit([':', '/'])
        .find_map(name_in)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_vendor_is_named_after_the_most_telling_part_of_its_namespace() {
        for (namespace, vendor) in [
            ("urn:example.gov:LabStreams:1.3", "lab"),
            ("urn:example.com:shop", "shop"),
            ("urn:example.com:Error:2", "example"),
            ("http://www.example.com/schemas/Streams/2.0", "example"),
        ] {
            assert_eq!(super::vendor_of(namespace), vendor);
        }
    }
}
