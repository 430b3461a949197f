//! Formats the reconciled model as text.

use super::bound;
use crate::ir::{Class, Field, Ir, Member, Step};
use crate::model::ReleaseSet;

pub fn dump(ir: &Ir) -> String {
    let releases: Vec<String> = ir
        .timeline
        .releases()
        .iter()
        .map(ToString::to_string)
        .collect();
    let mut lines = vec![format!(
        "document {} as {}, releases {}",
        ir.root_element,
        ir.root,
        releases.join(" ")
    )];
    for (name, class) in &ir.classes {
        lines.push(format!(
            "\nclass {}::{name}{}",
            class.package,
            release_note(ir, "in", class.releases, ir.timeline.all())
        ));
        lines.extend(class.fields.iter().map(|entry| field(ir, class, entry)));
        for layout in &class.layouts {
            let step = |step: &Step| {
                let Some(field) = step.field else {
                    return "(extensions)".to_owned();
                };
                let form = &class.fields[field].routes[step.route].form;
                if step.is_ordered() {
                    format!("{}:{form}", step.rank)
                } else {
                    form.to_string()
                }
            };
            let parent = layout
                .parent
                .as_ref()
                .map(|parent| format!(" under {parent}"))
                .unwrap_or_default();
            lines.push(format!(
                "  written {}{parent}: {}",
                ir.timeline.format(layout.releases),
                layout
                    .steps
                    .iter()
                    .map(step)
                    .collect::<Vec<String>>()
                    .join(" ")
            ));
        }
        let mut rules: Vec<&str> = class
            .checks
            .iter()
            .map(|check| check.rule.as_str())
            .collect();
        rules.sort_unstable();
        rules.dedup();
        if !rules.is_empty() {
            lines.push(format!("  rules: {}", rules.join(" ")));
        }
    }
    for (name, group) in &ir.groups {
        lines.push(format!("\ngroup {}::{name}", group.package));
        lines.extend(group.members.iter().map(|entry| member(ir, entry)));
    }
    for (name, enumeration) in ir
        .enumerations
        .iter()
        .filter(|(_, enumeration)| enumeration.base.is_none())
    {
        lines.push(format!(
            "\nenum {}::{name}{}",
            enumeration.package,
            if enumeration.is_extensible {
                ", extensible"
            } else {
                ""
            }
        ));
        lines.extend(
            enumeration
                .literals
                .iter()
                .map(|literal| member(ir, literal)),
        );
    }
    lines.join("\n") + "\n"
}

/// Returns a note such as `, deprecated 1.7-`, or an empty text if the set is the `usual` one.
fn release_note(ir: &Ir, word: &str, set: ReleaseSet, usual: ReleaseSet) -> String {
    if set == usual {
        String::new()
    } else {
        format!(", {word} {}", ir.timeline.format(set))
    }
}

fn field(ir: &Ir, class: &Class, field: &Field) -> String {
    let routes = field.routes.iter().map(|route| {
        let releases = release_note(ir, "in", route.releases, class.releases);
        let agent = if route.is_agents { ", the agent's" } else { "" };
        let notes = format!("{releases}{agent}");
        if notes.is_empty() {
            route.form.to_string()
        } else {
            format!("{} ({})", route.form, &notes[2..])
        }
    });
    let size = match field.list {
        Some((separator, most)) => format!(" list({separator:?}, {})", bound(most)),
        None if field.max() > 1 => format!("[{}]", bound(field.max())),
        None => if field.is_essential { "" } else { "?" }.to_owned(),
    };
    let presence = release_note(
        ir,
        "required",
        field.required,
        if field.is_essential {
            class.releases
        } else {
            ReleaseSet::NONE
        },
    ) + &release_note(ir, "expected", field.expected, ReleaseSet::NONE);
    format!(
        "  {}: {}{size} = {}{presence}{}",
        field.label.name,
        field.ty,
        routes.collect::<Vec<String>>().join(" | "),
        release_note(ir, "deprecated", field.deprecated, ReleaseSet::NONE)
    )
}

fn member(ir: &Ir, member: &Member) -> String {
    let spellings = member
        .spellings
        .iter()
        .map(|(name, _)| format!(" | {name}"));
    let facts: String = spellings
        .chain(
            [member.stated_code(), member.stated_units()]
                .into_iter()
                .flatten()
                .map(|fact| format!(", {fact}")),
        )
        .collect();
    format!(
        "  {}{facts}{}{}",
        member.text,
        release_note(ir, "in", member.releases, ir.timeline.all()),
        release_note(ir, "deprecated", member.deprecated, ReleaseSet::NONE)
    )
}
