//! The rules of a data item against the type table.
// needs: type_info; component_rules; Unit; DataItemSubType

use rt::{Seen, Verdict, quote};

use super::component_rules::{members, repeats};
use super::*;

/// Checks those of one device, which has the `components`.
pub(super) fn check_data_items(components: &[Seen<'_>], verdict: &mut Verdict<'_>) {
    let all = || {
        components
            .iter()
            .flat_map(|component| members(*component, "DataItems"))
            .filter(|item| item.name() == "DataItem")
    };
    for repeat in repeats(all(), "name") {
        let message = format!(
            "an earlier data item of the device has the name {} too",
            quote(&repeat.text())
        );
        verdict.warning(repeat, "duplicate-name", message);
    }
    for item in all() {
        let Some(category) = item
            .get("category")
            .and_then(|text| text.parse::<Category>().ok())
        else {
            continue;
        };
        let info = item.get("type").and_then(|name| TypeInfo::by_name(&name));
        check_representation(item, category, verdict);
        match info {
            Some(info) if !info.may_be(category) => {
                let message = format!(
                    "`{}` is of the category `{}`, not `{category}`",
                    info.name, info.category
                );
                verdict.error(
                    item.attribute("category").unwrap_or(item),
                    "category-mismatch",
                    message,
                );
            }
            Some(info) if category != Category::Condition => {
                check_units(item, info, category, verdict);
                check_sub_type(item, info, verdict);
                check_constraints(item, info, verdict);
            }
            _ => {}
        }
    }
}

fn check_representation(item: Seen<'_>, category: Category, verdict: &mut Verdict<'_>) {
    let Some(representation) = item.attribute("representation") else {
        return;
    };
    let is_possible = match &*representation.text() {
        "TIME_SERIES" => category == Category::Sample,
        "DISCRETE" => category == Category::Event,
        "DATA_SET" | "TABLE" => category != Category::Condition,
        _ => true,
    };
    if !is_possible {
        let message = format!(
            "a data item of the category `{category}` cannot be a `{}`",
            representation.text()
        );
        verdict.error(representation, "representation-category", message);
    }
}

fn check_units(item: Seen<'_>, info: &TypeInfo, category: Category, verdict: &mut Verdict<'_>) {
    let Some(wanted) = info.units else {
        return;
    };
    let Some(units) = item.attribute("units") else {
        // With `nativeUnits`, another rule says the same.
        if category == Category::Sample && item.attribute("nativeUnits").is_none() {
            let message = format!(
                "the sample has no `units`; those of `{}` are `{wanted}`",
                info.name
            );
            verdict.warning(item, "units-missing", message);
        }
        return;
    };
    let found = units.text();
    let is_override =
        found == "PERCENT" && item.get("subType").is_some_and(|own| own == "OVERRIDE");
    if found != wanted && !is_override && Unit::LITERALS.iter().any(|known| known.text == found) {
        let message = format!("the units of `{}` are `{wanted}`, not `{found}`", info.name);
        verdict
            .error(units, "units-mismatch", message)
            .hint("name the unit that the machine gives as `nativeUnits`".to_owned());
    }
}

fn check_sub_type(item: Seen<'_>, info: &TypeInfo, verdict: &mut Verdict<'_>) {
    let Some(sub_type) = item.attribute("subType").filter(|_| !info.has_any_sub_type) else {
        return;
    };
    let found = sub_type.text();
    // Of a subtype that no type has, no source tells where it belongs.
    let is_placed = || {
        tables::TYPES
            .iter()
            .any(|other| other.sub_type(&found).is_some())
    };
    if info.sub_type(&found).is_none() && is_placed() {
        let names: Vec<&str> = info.sub_types.iter().map(|own| own.name).collect();
        let hint = if names.is_empty() {
            "it has none".to_owned()
        } else {
            format!("it may have {}", rt::either(names))
        };
        verdict
            .warning(
                sub_type,
                "subtype-mismatch",
                format!("`{found}` is not a subtype of `{}`", info.name),
            )
            .hint(hint);
    }
}

fn check_constraints(item: Seen<'_>, info: &TypeInfo, verdict: &mut Verdict<'_>) {
    let allowed: Vec<&str> = info
        .values(item.get("subType").as_deref())
        .map(|literal| literal.text)
        .collect();
    for value in item
        .members("Constraints")
        .filter(|child| child.name() == "Value" && !allowed.is_empty())
    {
        let found = value.text();
        if !allowed.contains(&&*found) && found != "UNAVAILABLE" {
            let message = format!("{} is not a value of `{}`", quote(&found), info.name);
            verdict
                .error(value, "constraint-value", message)
                .hint(rt::choose(&found, allowed.clone()));
        }
    }
}
