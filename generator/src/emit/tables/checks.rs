//! Emits the checks of a class. They state the rules that the standard gives only in prose.

use super::context::Tables;
use super::text::{Chain, rows, slice, string, strings};
use crate::emit::rust_types::field_names;
use crate::ir::{Check, Class, Condition, FieldRef};
use crate::overlay::{Kind, Severity};

/// In a pair of values that are forbidden together, this stands for every other value.
const ANY_OTHER: &str = "*";

/// Emits a line for each first value of the pairs, with all the values that it excludes.
fn exclusions(pairs: &[(String, String)]) -> String {
    let mut grouped: Vec<(&str, Vec<&str>)> = Vec::new();
    for (first, second) in pairs {
        let (value, other) = if first == ANY_OTHER {
            (second, first)
        } else {
            (first, second)
        };
        match grouped.iter_mut().find(|(known, _)| known == value) {
            Some((_, others)) => others.push(other),
            None => grouped.push((value, vec![other])),
        }
    }
    let exclusion = |(value, others): (&str, Vec<&str>)| {
        if others.contains(&ANY_OTHER) {
            format!("Exclusion::alone({})", string(value))
        } else {
            format!(
                "Exclusion::never_with({}, {})",
                string(value),
                strings(others)
            )
        }
    };
    rows(grouped.into_iter().map(exclusion))
}

/// Emits the checks of one class. A field of that class is named without a path.
pub struct Checks<'a> {
    pub tables: &'a Tables<'a>,
    pub owner: &'a Class,
}

impl Checks<'_> {
    pub fn check(&self, check: &Check) -> String {
        let severity = if check.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        let softened = check.softened.as_ref().map(|(releases, when)| {
            format!(
                "({}, {})",
                self.tables.releases(*releases),
                slice(self.conditions(when))
            )
        });
        Chain::new(format!(
            "Check::{severity}({}, {})",
            string(&check.rule),
            self.test(check)
        ))
        .set_list("path", self.fields(&check.path), slice)
        .set_list("when", self.conditions(&check.when), slice)
        .set_list("unless", self.conditions(&check.unless), slice)
        .set(
            "releases",
            check
                .releases
                .map(|releases| self.tables.releases(releases)),
        )
        .set("softened", softened)
        .set("hint", check.hint.as_ref().map(string))
        .flag("agents", check.is_agents)
        .finish()
    }

    fn field(&self, field: &FieldRef) -> String {
        let ir = self.tables.ir;
        if field.class == self.owner.label.name {
            field_names(ir, self.owner)[field.index].to_string()
        } else {
            self.tables
                .field_path(&ir.classes[&field.class], field.index)
        }
    }

    fn fields(&self, fields: &[FieldRef]) -> Vec<String> {
        fields.iter().map(|field| self.field(field)).collect()
    }

    /// Emits what a check tests. The variants of the runtime's `Test` and `Syntax` have the same
    /// names as the overlay's kinds of check, so the `Debug` text of a kind is the variant's name.
    fn test(&self, check: &Check) -> String {
        let kind = check.kind;
        let mut arguments = self.fields(&check.fields);
        match kind {
            Kind::Unwanted | Kind::Closed => return format!("Test::{kind:?}"),
            Kind::Integer
            | Kind::AbsoluteUrl
            | Kind::NameToken
            | Kind::Utc
            | Kind::Uri
            | Kind::MediaType => {
                return format!("Test::Syntax({}, Syntax::{kind:?})", arguments[0]);
            }
            Kind::AtLeastOne | Kind::AtMostOne | Kind::Finite | Kind::NotNegative => {
                arguments = vec![slice(arguments)]
            }
            Kind::ForbiddenValues
            | Kind::UnknownItemAttributes
            | Kind::HasPart
            | Kind::NominalSizes => arguments.push(strings(&check.values)),
            Kind::ForbiddenTogether => arguments.push(exclusions(&check.pairs)),
            _ => {}
        }
        format!("Test::{kind:?}({})", arguments.join(", "))
    }

    fn conditions(&self, conditions: &[Condition]) -> Vec<String> {
        conditions
            .iter()
            .map(|condition| format!("Condition::{}", self.condition(condition)))
            .collect()
    }

    fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Present(field) => format!("Present({})", self.field(field)),
            Condition::Absent(field) => format!("Absent({})", self.field(field)),
            Condition::Zero(field) => format!("Zero({})", self.field(field)),
            Condition::NonZero(field) => format!("NonZero({})", self.field(field)),
            Condition::OneOf(field, values) => {
                format!("OneOf({}, {})", self.field(field), strings(values))
            }
            Condition::MeasuredIn(units) => format!("MeasuredIn({})", strings(units)),
            Condition::Named(names) => format!("Named({})", strings(names)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_are_grouped_by_their_first_value() {
        let pairs = [("A", "B"), ("*", "C"), ("A", "D")]
            .map(|(first, second)| (first.to_owned(), second.to_owned()));
        let expected = [
            r#"Exclusion::never_with("A", &["B", "D"])"#,
            r#"Exclusion::alone("C")"#,
        ];
        assert_eq!(exclusions(&pairs), rows(expected.map(str::to_owned)));
    }
}
