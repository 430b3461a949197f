//! Gives everything a doc sentence: ours, else the source's, else its bare name.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use crate::api::{Api, Label};
use crate::error::Result;
use crate::model::Prose;

/// The key of the sentence about a type itself.
const OWN: &str = "_";

struct Writer<'a> {
    /// By type and member, each with the index of its entry.
    sentences: BTreeMap<&'a str, BTreeMap<&'a str, (usize, &'a String)>>,
    used: BTreeSet<(usize, &'a str)>,
    prose: &'a Prose,
    gaps: Vec<String>,
}

impl<'a> Writer<'a> {
    /// `owners` are the type, then the groups that it is a member of.
    fn write(&mut self, label: &mut Label, owners: &[&str], member: &str, fallback: String) {
        let ours = owners.iter().find_map(|owner| self.sentences.get(*owner)?.get_key_value(member));
        self.used.extend(ours.map(|(key, (entry, _))| (*entry, *key)));
        let sentence = ours
            .map(|(_, (_, sentence))| *sentence)
            .or_else(|| label.prose_keys.iter().find_map(|key| self.prose.get(key)));
        if sentence.is_none() {
            self.gaps.push(format!(
                "{} has no doc sentence",
                if member == OWN { owners[0].to_owned() } else { format!("{}.{member}", owners[0]) }
            ));
        }
        label.doc = sentence.cloned().unwrap_or(fallback);
    }
}

pub fn document(api: &mut Api, prose: &Prose, context: Context<'_>) -> Result<()> {
    let mut writer = Writer { sentences: BTreeMap::new(), used: BTreeSet::new(), prose, gaps: Vec::new() };
    for (index, entry) in context.overlay.docs.iter().enumerate() {
        for (owner, (member, sentence)) in
            entry.0.split_whitespace().flat_map(|owner| entry.1.iter().map(move |sentence| (owner, sentence)))
        {
            if let Some((replaced, _)) = writer.sentences.entry(owner).or_default().insert(member, (index, sentence)) {
                writer.used.insert((replaced, member));
            }
        }
    }
    for (name, class) in &mut api.classes {
        let groups = api
            .groups
            .iter()
            .filter(|(_, group)| group.members.iter().any(|member| member.ty.name() == Some(name)))
            .map(|(group, _)| group.as_str());
        let owners: Vec<&str> = [name.as_str()].into_iter().chain(groups).collect();
        writer.write(&mut class.label, &[name], OWN, format!("The type `{name}`."));
        for field in &mut class.fields {
            let member = field.label.name.clone();
            let fallback = format!("The `{}`.", field.wire_name());
            writer.write(&mut field.label, &owners, &member, fallback);
        }
    }
    for (name, group) in &mut api.groups {
        writer.write(&mut group.label, &[name], OWN, format!("One of the elements of `{name}`."));
        for member in &mut group.members {
            match api.classes.get(&member.ty.to_string()).filter(|_| group.scope.is_none()) {
                Some(class) => member.label.doc.clone_from(&class.label.doc),
                None => {
                    writer.write(&mut member.label, &[name], &member.text, format!("The element `{}`.", member.text))
                }
            }
            if group.scope.is_some() && member.code.is_none() && group.scope != Some(crate::overlay::Scope::Physical) {
                writer.gaps.push(format!("{name}.{} has no code", member.text));
            }
        }
    }
    for (name, enumeration) in &mut api.enumerations {
        writer.write(&mut enumeration.label, &[name], OWN, format!("The values of `{name}`."));
        for literal in &mut enumeration.literals {
            writer.write(
                &mut literal.label,
                &[name],
                &literal.text,
                format!("The value `{}`.", mtconnect_runtime::printable(&literal.text)),
            );
        }
    }
    for (index, entry) in context.overlay.docs.iter().enumerate() {
        for member in entry.1.keys().filter(|member| !writer.used.contains(&(index, member))) {
            context.unmatched(&entry.origin, &format!("{}.{member}", entry.0), Vec::new())?;
        }
    }
    api.gaps = writer.gaps;
    Ok(())
}
