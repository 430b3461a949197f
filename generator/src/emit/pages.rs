//! Emits the reference pages of the manual.

use std::collections::BTreeMap;

use super::rust_types::{field_names, field_type, member_names};
use heck::ToTitleCase;

use super::part::Part;
use crate::ir::{Field, Ir, Member, Type, TypeRow, TypeTable};
use crate::model::MANY;
use crate::output::BANNER;
use crate::overlay::Rule;

/// Returns the text of each page, by its path under `docs/`.
pub fn pages(parts: &[Part<'_>]) -> BTreeMap<String, String> {
    let assets = parts[0].ir;
    let mut pages = vec![
        ("rules.md", rules(parts)),
        ("measurements.md", measurements(assets)),
        ("errata.md", errata(parts)),
        ("classes.md", classes(parts)),
    ];
    pages.extend(
        parts
            .iter()
            .find_map(|part| Some(("types.md", types(part.ir, part.ir.type_table.as_ref()?)))),
    );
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

fn heading(part: &Part<'_>) -> String {
    format!("\n## {}\n\n", part.document.name().to_title_case())
}

fn rules(parts: &[Part<'_>]) -> String {
    let row = |rule: &Rule| {
        vec![
            code(Some(&rule.id)),
            format!("{:?}", rule.severity).to_lowercase(),
            rule.summary.clone(),
            rule.explanation.clone(),
            rule.fix.clone().unwrap_or_default(),
        ]
    };
    let is_general = |rule: &&Rule| {
        parts.len() > 1
            && parts.iter().all(|part| {
                part.ir
                    .rules
                    .iter()
                    .any(|other| other.id == rule.id && other.summary == rule.summary)
            })
    };
    let headings = ["Id", "Severity", "When", "Notes", "Fix"];
    let mut page = "# Rules\n\nEvery id that a finding can have. [Validation](validation.md) describes the profiles. The column \"Fix\" says\nwhat [`mtconnect fix`](device-files.md#what-fix-does) does, for each rule that it can mend.\n\n## All documents\n\n".to_owned();
    page += &table(
        &headings,
        parts[0].ir.rules.iter().filter(is_general).map(row),
    );
    for part in parts {
        page += &heading(part);
        page += &table(
            &headings,
            part.ir
                .rules
                .iter()
                .filter(|rule| !is_general(rule))
                .map(row),
        );
    }
    page
}

fn types(ir: &Ir, types: &TypeTable) -> String {
    let literals = &ir.enumerations[&types.types].literals;
    let row = |(literal, row): (&Member, &TypeRow)| {
        let sub_types: Vec<String> = row
            .sub_types
            .iter()
            .flatten()
            .map(|sub_type| code(Some(&sub_type.name)))
            .collect();
        let value = row.vocabulary.as_ref().map_or_else(
            || format!("{:?}", row.value).to_lowercase(),
            |name| format!("[`{name}`](#{})", name.to_lowercase()),
        );
        let deprecated = ir
            .timeline
            .runs(literal.deprecated)
            .first()
            .map(|(first, _)| format!(", deprecated in {first}"));
        vec![
            code(Some(&literal.text)),
            value,
            code(row.units.as_deref()),
            sub_types.join(" "),
            ir.timeline.describe_open_ended(literal.releases) + &deprecated.unwrap_or_default(),
            literal.label.doc.clone(),
        ]
    };
    let mut page = "# Types\n\nEvery type of data item. Any of them may also be a condition. The same facts are in `devices::types`.\n".to_owned();
    for category in &ir.enumerations[&types.category].literals {
        let of_category = literals
            .iter()
            .zip(&types.rows)
            .filter(|(_, row)| row.category == category.text);
        page += &format!(
            "\n## `{}`\n\n{}",
            category.text,
            table(
                &["Type", "Value", "Units", "Subtypes", "Releases", "Meaning"],
                of_category.map(row)
            )
        );
    }
    page += "\n## Vocabularies\n";
    for vocabulary in ir.vocabularies.iter().map(|name| &ir.enumerations[name]) {
        let rows = vocabulary.literals.iter().map(|literal| {
            vec![
                code(Some(&literal.text)),
                ir.timeline.describe_open_ended(literal.releases),
                literal.label.doc.clone(),
            ]
        });
        page += &format!(
            "\n### `{}`\n\n{}\n\n{}",
            vocabulary.label.name,
            vocabulary.label.doc,
            table(&["Value", "Releases", "Meaning"], rows)
        );
    }
    page
}

fn measurements(ir: &Ir) -> String {
    let mut page =
        "# Measurements\n\nAn `x` at the end of a code stands for optional digits.\n".to_owned();
    for family in ir.families() {
        let rows = family.members.iter().map(|member| {
            vec![
                code(Some(&member.text)),
                code(member.stated_code()),
                code(member.stated_units()),
                code(
                    member
                        .property
                        .as_ref()
                        .map(|property| property.id.as_str()),
                ),
                ir.timeline.describe_open_ended(member.releases),
                member.label.doc.clone(),
            ]
        });
        page += &format!(
            "\n## `{}`\n\n{}\n\n{}",
            family.label.name,
            family.label.doc,
            table(
                &[
                    "Element",
                    "Code",
                    "Units",
                    "ISO 13399 property",
                    "Releases",
                    "Meaning"
                ],
                rows
            )
        );
    }
    let rows = ir.units.iter().map(|unit| {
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
                })
                + &unit
                    .zero_hundredths
                    .map(|zero| format!(", with its zero at {}", f64::from(zero) / 100.0))
                    .unwrap_or_default(),
        ]
    });
    page + "\n## Units that can be converted\n\nEach size is exact, and in the dimension's \
        unit of size 1.\n\n"
        + &table(&["Dimension", "Unit", "Size"], rows)
}

fn errata(parts: &[Part<'_>]) -> String {
    let subjects = |at: &[String]| {
        at.iter()
            .map(|subject| code(Some(subject)))
            .collect::<Vec<String>>()
            .join(", ")
    };
    let section = |part: &Part<'_>| {
        let rows = part
            .ir
            .errata
            .iter()
            .map(|erratum| vec![subjects(&erratum.at), erratum.reason.clone()]);
        heading(part) + &table(&["Subject", "Disagreement and decision"], rows)
    };
    let principle = "A thing is legal in a release if that release's text, SysML model or \
        XSD allows it, unless the text\nforbids it. The elements and attributes that the \
        reference agent names are legal too.";
    format!(
        "# Errata\n\nWhere the standard's sources disagree, and what the default profile \
         does.\n\n{principle}\n{}",
        parts.iter().map(section).collect::<String>()
    )
}

fn multiplicity(field: &Field) -> String {
    match field.max() {
        1 if field.is_essential => "1".to_owned(),
        MANY => "*".to_owned(),
        max => format!("0..{max}"),
    }
}

fn classes(parts: &[Part<'_>]) -> String {
    let sections: String = parts
        .iter()
        .map(|part| heading(part).trim_end().to_owned() + "\n" + &diagrams(part.ir))
        .collect();
    format!(
        "# Classes\n\nOne diagram for each module of the crate. Every struct also has `extras`.\n{sections}"
    )
}

fn diagrams(ir: &Ir) -> String {
    let mut page = String::new();
    for (package, doc) in &ir.packages {
        let mut lines: Vec<String> = Vec::new();
        for (name, class) in ir
            .classes
            .iter()
            .filter(|(_, class)| class.package == *package)
        {
            let mut links: Vec<String> = Vec::new();
            lines.push(format!("class {name} {{"));
            lines.extend(
                class
                    .unfolded
                    .iter()
                    .map(|(label, ty)| format!("  {}: {ty}", label.name)),
            );
            for (field, ident) in class.stored_fields().iter().zip(field_names(ir, class)) {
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
        for (name, group) in ir
            .groups
            .iter()
            .filter(|(_, group)| group.package == *package && group.scope.is_none())
        {
            lines.extend(
                member_names(ir, group)
                    .iter()
                    .map(|variant| format!("{name} <|-- {variant}")),
            );
        }
        if !lines.is_empty() {
            page += &format!(
                "\n### `{package}`\n\n{doc}\n\n```mermaid\nclassDiagram\n  {}\n```\n",
                lines.join("\n  ")
            );
        }
    }
    page
}
