//! Gives every type and member a doc sentence. The overlay's sentence is preferred, then the
//! source's, and the last resort is a sentence with just the name.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::ir::{Class, Enumeration, Group, Ir, Label};
use crate::model::Prose;
use crate::overlay::{Docs, Overlay, Scope};
use crate::reconcile::context::Context;
use crate::reconcile::unify::naming::names_without;

/// The key under which the overlay has the sentence about a type itself.
const TYPE_ITSELF: &str = "_";
const TYPE_ATTRIBUTE_DOC: &str =
    "The element's `xsi:type`, which decides which of the following fields it may have.";

struct Writer<'a> {
    /// The overlay's sentences by type and member, each with the index of its entry.
    sentences: BTreeMap<&'a str, BTreeMap<&'a str, (usize, &'a String)>>,
    used: BTreeSet<(usize, &'a str)>,
    prose: &'a Prose,
    gaps: Vec<String>,
}

impl<'a> Writer<'a> {
    /// Adds the sentences of the overlay's entry at `index`. A sentence that it replaces counts as
    /// used.
    fn learn(&mut self, index: usize, entry: &'a Docs) {
        for owner in entry.owners.split_whitespace() {
            let known = self.sentences.entry(owner).or_default();
            for (member, sentence) in &entry.sentences {
                if let Some((replaced, _)) = known.insert(member, (index, sentence)) {
                    self.used.insert((replaced, member));
                }
            }
        }
    }

    /// Lets each type that a user has renamed keep the sentences that are keyed by its former name.
    fn follow_renamed_types(&mut self, overlay: &'a Overlay) {
        for renaming in overlay.names.iter().filter(|entry| entry.origin.is_users) {
            for former_name in names_without(renaming, overlay) {
                let former = self.sentences.get(former_name.as_str()).cloned();
                let known = self.sentences.entry(&renaming.name).or_default();
                for (member, sentence) in former.unwrap_or_default() {
                    known.entry(member).or_insert(sentence);
                }
            }
        }
    }

    /// Sets the doc sentence of a label. `owners` are the type and then the groups that it is a
    /// member of, in the order in which they are searched.
    fn write(&mut self, label: &mut Label, owners: &[&str], member: &str, fallback: String) {
        let find = |key: &str| {
            owners
                .iter()
                .find_map(|owner| self.sentences.get(*owner)?.get_key_value(key))
        };
        let ours =
            find(member).or_else(|| label.former_names.iter().rev().find_map(|name| find(name)));
        label.doc = if let Some((key, (entry, sentence))) = ours {
            self.used.insert((*entry, key));
            (*sentence).clone()
        } else if let Some(theirs) = label.prose_keys.iter().find_map(|key| self.prose.get(key)) {
            theirs.clone()
        } else {
            let subject = if member == TYPE_ITSELF {
                owners[0].to_owned()
            } else {
                format!("{}.{member}", owners[0])
            };
            self.gaps.push(format!("{subject} has no doc sentence"));
            fallback
        };
    }

    fn class(&mut self, class: &mut Class, groups: &BTreeMap<String, Group>) {
        let name = class.label.name.clone();
        let mut owners = vec![name.as_str()];
        for (group_name, group) in groups {
            if group
                .members
                .iter()
                .any(|member| member.ty.name() == Some(&name))
            {
                owners.push(group_name);
            }
        }
        self.write(
            &mut class.label,
            &[&name],
            TYPE_ITSELF,
            format!("The type `{name}`."),
        );
        for (label, _) in &mut class.unfolded {
            let member = label.name.clone();
            self.write(label, &owners, &member, format!("The `{member}`."));
        }
        for field in &mut class.fields {
            if field.is_folded {
                field.label.doc = format!("The `{}`.", field.wire_name());
                continue;
            }
            let member = field.label.name.clone();
            if field.names_type() {
                field.label.doc = TYPE_ATTRIBUTE_DOC.to_owned();
                continue;
            }
            let fallback = format!("The `{}`.", field.wire_name());
            self.write(&mut field.label, &owners, &member, fallback);
        }
    }

    fn group(&mut self, group: &mut Group, classes: &BTreeMap<String, Class>) {
        let name = group.label.name.clone();
        self.write(
            &mut group.label,
            &[&name],
            TYPE_ITSELF,
            format!("One of the elements of `{name}`."),
        );
        let needs_codes = group.scope.is_some_and(|scope| scope != Scope::Physical);
        for member in &mut group.members {
            match classes.get(&member.ty.to_string()) {
                Some(class) if group.scope.is_none() => {
                    member.label.doc.clone_from(&class.label.doc)
                }
                _ => {
                    let fallback = format!("The element `{}`.", member.text);
                    self.write(&mut member.label, &[&name], &member.text, fallback);
                }
            }
            if needs_codes && member.code.is_none() {
                self.gaps
                    .push(format!("{name}.{} has no code", member.text));
            }
        }
    }

    fn enumeration(&mut self, enumeration: &mut Enumeration) {
        let name = enumeration.label.name.clone();
        self.write(
            &mut enumeration.label,
            &[&name],
            TYPE_ITSELF,
            format!("The values of `{name}`."),
        );
        for literal in &mut enumeration.literals {
            let fallback = format!(
                "The value `{}`.",
                mtconnect_runtime::printable(&literal.text)
            );
            self.write(&mut literal.label, &[&name], &literal.text, fallback);
        }
    }
}

pub fn document(ir: &mut Ir, prose: &Prose, context: Context<'_>) -> Result<()> {
    let mut writer = Writer {
        sentences: BTreeMap::new(),
        used: BTreeSet::new(),
        prose,
        gaps: Vec::new(),
    };
    for (index, entry) in context.overlay.docs.iter().enumerate() {
        writer.learn(index, entry);
    }
    writer.follow_renamed_types(context.overlay);
    for class in ir.classes.values_mut() {
        writer.class(class, &ir.groups);
    }
    for group in ir.groups.values_mut() {
        writer.group(group, &ir.classes);
    }
    for enumeration in ir
        .enumerations
        .values_mut()
        .filter(|enumeration| enumeration.base.is_none())
    {
        writer.enumeration(enumeration);
    }
    // A user who drops or renames something is not to blame for the standard's sentence about it.
    let overlay = context.overlay;
    let is_changed_by_user = overlay.patches.iter().any(|patch| patch.origin.is_users)
        || overlay
            .names
            .iter()
            .any(|renaming| renaming.origin.is_users);
    for (index, entry) in overlay.docs.iter().enumerate() {
        if is_changed_by_user && !entry.origin.is_users {
            continue;
        }
        for member in entry
            .sentences
            .keys()
            .filter(|member| !writer.used.contains(&(index, member)))
        {
            context.unmatched(
                &entry.origin,
                &format!("{}.{member}", entry.owners),
                Vec::new(),
            )?;
        }
    }
    ir.gaps.append(&mut writer.gaps);
    Ok(())
}
