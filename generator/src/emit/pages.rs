//! The reference pages of the manual.

use std::collections::BTreeMap;

use super::rust_types::{field_names, field_type, member_names};
use crate::api::{Api, Field, Type};
use crate::model::MANY;
use crate::output::BANNER;

/// By their paths under `docs/`.
pub fn pages(api: &Api) -> BTreeMap<String, String> {
    let pages = [
        ("rules.md", rules(api)),
        ("measurements.md", measurements(api)),
        ("errata.md", errata(api)),
        ("classes.md", classes(api)),
    ];
    pages
        .into_iter()
        .map(|(path, text)| (path.to_owned(), format!("<!-- {BANNER} -->\n\n{text}")))
        .collect()
}

fn table(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let row = |cells: Vec<String>| {
        format!(
            "| {} |\n",
            cells
                .iter()
                .map(|cell| cell.replace('|', "\\|"))
                .collect::<Vec<String>>()
                .join(" | ")
        )
    };
    row(headings
        .iter()
        .map(|heading| (*heading).to_owned())
        .collect())
        + &"|---".repeat(headings.len())
        + "|\n"
        + &rows.map(row).collect::<String>()
}

fn code(text: Option<&str>) -> String {
    text.map(|text| format!("`{text}`")).unwrap_or_default()
}

fn rules(api: &Api) -> String {
    let rows = api.rules.iter().map(|rule| {
        vec![
            code(Some(&rule.id)),
            format!("{:?}", rule.severity).to_lowercase(),
            rule.summary.clone(),
            rule.explanation.clone(),
        ]
    });
    format!(
        "# Rules\n\nEvery id that a finding can have. [Validation](validation.md) describes \
         the profiles.\n\n{}",
        table(&["Id", "Severity", "When", "Notes"], rows)
    )
}

fn measurements(api: &Api) -> String {
    let mut page =
        "# Measurements\n\nAn `x` at the end of a code stands for optional digits.\n".to_owned();
    for family in api.families() {
        let rows = family.members.iter().map(|member| {
            vec![
                code(Some(&member.text)),
                code(member.stated_code()),
                code(member.stated_units()),
                api.timeline.describe(member.releases),
                member.label.doc.clone(),
            ]
        });
        page += &format!(
            "\n## `{}`\n\n{}\n\n{}",
            family.label.name,
            family.label.doc,
            table(&["Element", "Code", "Units", "Releases", "Meaning"], rows)
        );
    }
    let rows = api.units.iter().map(|unit| {
        let divisors = [
            (unit.denominator != 1).then(|| unit.denominator.to_string()),
            (unit.pi_power != 0).then(|| "π".to_owned()),
        ];
        vec![
            unit.dimension.clone(),
            code(Some(&unit.name)),
            divisors
                .into_iter()
                .flatten()
                .fold(unit.numerator.to_string(), |size, divisor| {
                    format!("{size} / {divisor}")
                }),
        ]
    });
    page + "\n## Units that can be converted\n\nEach size is exact, and in the dimension's \
        unit of size 1.\n\n"
        + &table(&["Dimension", "Unit", "Size"], rows)
}

fn errata(api: &Api) -> String {
    let subjects = |at: &[String]| {
        at.iter()
            .map(|subject| code(Some(subject)))
            .collect::<Vec<String>>()
            .join(", ")
    };
    let rows = api
        .errata
        .iter()
        .map(|erratum| vec![subjects(&erratum.at), erratum.reason.clone()]);
    let principle = "A thing is legal in a release if that release's text, SysML model or \
        XSD allows it, unless the text\nforbids it. The elements and attributes that the \
        reference agent names are legal too.";
    format!(
        "# Errata\n\nWhere the standard's sources disagree, and what the default profile \
         does.\n\n{principle}\n\n{}",
        table(&["Subject", "Disagreement and decision"], rows)
    )
}

fn multiplicity(field: &Field) -> String {
    match field.max() {
        1 if field.is_essential => "1".to_owned(),
        MANY => "*".to_owned(),
        max => format!("0..{max}"),
    }
}

fn classes(api: &Api) -> String {
    let mut page =
        "# Classes\n\nOne diagram for each module of the crate. Every struct also has `extras`.\n"
            .to_owned();
    for (package, doc) in &api.packages {
        let mut lines: Vec<String> = Vec::new();
        for (name, class) in api
            .classes
            .iter()
            .filter(|(_, class)| class.package == *package)
        {
            let mut links: Vec<String> = Vec::new();
            lines.push(format!("class {name} {{"));
            for (field, ident) in class.fields.iter().zip(field_names(api, class)) {
                let ident = ident.to_string().replace("r#", "");
                lines.push(format!(
                    "  {ident}: {}",
                    field_type(field)
                        .to_string()
                        .replace(' ', "")
                        .replace(['<', '>'], "~")
                ));
                if let Type::Class(part) | Type::Group(part) = &field.ty {
                    links.push(format!(
                        "{name} *-- \"{}\" {part} : {ident}",
                        multiplicity(field)
                    ));
                }
            }
            lines.extend(["}".to_owned()].into_iter().chain(links));
        }
        for (name, group) in api
            .groups
            .iter()
            .filter(|(_, group)| group.package == *package && group.scope.is_none())
        {
            lines.extend(
                member_names(api, group)
                    .iter()
                    .map(|variant| format!("{name} <|-- {variant}")),
            );
        }
        if !lines.is_empty() {
            page += &format!(
                "\n## `{package}`\n\n{doc}\n\n```mermaid\nclassDiagram\n  {}\n```\n",
                lines.join("\n  ")
            );
        }
    }
    page
}
