//! Resolves the names in the overlay's checks to classes and fields, and adds the checks to the
//! classes.

use super::choices::{add_choices, drop_restated_choices};
use crate::error::{Error, Result};
use crate::ir::{Check, Class, Condition, Field, FieldRef, Ir, Member, Scalar, Type};
use crate::overlay::{self, Entry, Kind, When};
use crate::reconcile::context::Context;
use crate::reconcile::look_up::{classes_named, find_field, type_names};
use crate::reconcile::lower::xsd_subtypes::add_subtype_checks;

/// The reason why a check cannot be resolved.
enum Failure {
    /// A name that the model lacks, with the names that it does have.
    Unmatched(String, Vec<String>),
    Invalid(String),
}

type Compiled<T> = std::result::Result<T, Failure>;

pub fn compile(ir: &mut Ir, context: Context<'_>) -> Result<()> {
    for rule in &context.overlay.rules {
        match ir.rules.iter_mut().find(|known| known.id == rule.id) {
            Some(_) => {
                return Err(Error::input(
                    &rule.origin.place,
                    format!("the rule `{}` is declared twice", rule.id),
                ));
            }
            None => ir.rules.push(rule.value.clone()),
        }
    }
    for class in ir.classes.values_mut() {
        add_choices(class);
        add_subtype_checks(class);
    }
    for entry in &context.overlay.checks {
        let Some(rule) = ir.rules.iter().find(|rule| rule.id == entry.rule).cloned() else {
            return Err(Error::input(
                &entry.origin.place,
                format!("no `[[rule]]` has the id `{}`", entry.rule),
            ));
        };
        for at in &entry.at {
            let (owner, path) = at.split_once('/').unwrap_or((at, ""));
            let classes = classes_named(ir, owner);
            if classes.is_empty() {
                context.unmatched(&entry.origin, owner, type_names(ir))?;
            }
            for class in classes {
                let compiler = Compiler { ir, entry, context };
                let compiled: Compiled<Vec<Option<Check>>> = field_lists(entry)
                    .map(|names| compiler.check(&ir.classes[&class], path, names, &rule))
                    .collect();
                match compiled {
                    Ok(checks) => ir
                        .classes
                        .entry(class)
                        .or_default()
                        .checks
                        .extend(checks.into_iter().flatten()),
                    Err(Failure::Unmatched(name, known)) => {
                        context.unmatched(&entry.origin, &name, known)?
                    }
                    Err(Failure::Invalid(cause)) if context.is_strict(&entry.origin) => {
                        return Err(Error::input(&entry.origin.place, cause));
                    }
                    Err(Failure::Invalid(_)) => {}
                }
            }
        }
    }
    ir.classes.values_mut().for_each(drop_restated_choices);
    Ok(())
}

/// Returns how many fields a kind of check looks at together, or `None` if it takes any number.
fn arity(kind: Kind) -> Option<usize> {
    match kind {
        Kind::Unwanted | Kind::Closed | Kind::UnknownItemAttributes => Some(0),
        Kind::UniqueBy | Kind::Ordered | Kind::Disjoint | Kind::NominalSizes => Some(2),
        Kind::Within | Kind::Counts => Some(3),
        Kind::AtLeastOne | Kind::AtMostOne | Kind::Finite | Kind::NotNegative => None,
        _ => Some(1),
    }
}

/// Splits a check's fields into one list for each check to make. A kind that looks at one field
/// makes a separate check for each field.
fn field_lists(check: &overlay::Check) -> impl Iterator<Item = &[String]> {
    let size = if arity(check.kind) == Some(1) {
        1
    } else {
        usize::MAX
    };
    check
        .fields
        .chunks(size)
        .chain(check.fields.is_empty().then_some(&check.fields[..]))
}

struct Compiler<'a> {
    ir: &'a Ir,
    entry: &'a Entry<overlay::Check>,
    context: Context<'a>,
}

fn field_ref(class: &Class, name: &str) -> Compiled<FieldRef> {
    let Some(index) = find_field(class, name) else {
        let known = class.fields.iter().map(Field::wire_name).collect();
        return Err(Failure::Unmatched(
            format!("{}.{name}", class.label.name),
            known,
        ));
    };
    Ok(FieldRef::new(class, index))
}

fn is_signed_number(ty: &Type) -> bool {
    matches!(ty, Type::Scalar(Scalar::Integer | Scalar::Float))
}

impl<'a> Compiler<'a> {
    fn is_strict(&self) -> bool {
        self.context.is_strict(&self.entry.origin)
    }

    /// Returns the class of a field's values.
    fn inner(&self, reference: &FieldRef) -> Compiled<&'a Class> {
        let field = self.ir.field(reference);
        self.ir.class_of(&field.ty).ok_or_else(|| {
            Failure::Invalid(format!(
                "`{}.{}` has no fields of its own",
                reference.class,
                field.wire_name()
            ))
        })
    }

    /// Resolves one check, or returns `None` if the model already states the same rule.
    fn check(
        &self,
        owner: &'a Class,
        path: &str,
        names: &[String],
        rule: &overlay::Rule,
    ) -> Compiled<Option<Check>> {
        let entry = self.entry;
        let mut check = Check::new(
            &rule.id,
            entry.severity.unwrap_or(rule.severity),
            entry.kind,
            Vec::new(),
        );
        let mut class = owner;
        for step in path.split('/').filter(|step| !step.is_empty()) {
            let field = field_ref(class, step)?;
            class = self.inner(&field)?;
            check.path.push(field);
        }
        check.fields = self.fields(class, names)?;
        if let Some(field) = check.fields.first() {
            let paired = entry
                .pairs
                .iter()
                .flat_map(|(first, second)| [first, second]);
            let values = paired.filter(|value| *value != "*").chain(&entry.values);
            self.check_literals(self.ir.field(field), values)?;
        }
        let releases = |text: &str| self.context.timeline.parse(text).map_err(Failure::Invalid);
        let softened = match &entry.soften {
            Some(soften) => Some((
                releases(&soften.releases)?,
                self.conditions(class, &soften.when)?,
            )),
            None => None,
        };
        let is_known = entry.kind == Kind::Required
            && rule.id.starts_with("missing-")
            && class
                .releases
                .is_within(self.ir.field(&check.fields[0]).required);
        Ok((!is_known).then_some(Check {
            pairs: entry.pairs.clone(),
            values: entry.values.clone(),
            when: self.conditions(class, &entry.when)?,
            unless: self.conditions(class, &entry.unless)?,
            releases: entry.releases.as_deref().map(releases).transpose()?,
            softened,
            hint: entry.hint.clone(),
            is_agents: rule.agent,
            ..check
        }))
    }

    fn fields(&self, class: &Class, names: &[String]) -> Compiled<Vec<FieldRef>> {
        let kind = self.entry.kind;
        let wanted = arity(kind).unwrap_or(names.len().max(1));
        if names.len() != wanted || (kind == Kind::ForbiddenTogether) == self.entry.pairs.is_empty()
        {
            return Err(Failure::Invalid(format!(
                "this kind of check takes {wanted} `fields`, and {} `pairs`",
                if kind == Kind::ForbiddenTogether {
                    "some"
                } else {
                    "no"
                }
            )));
        }
        let takes_any = matches!(kind, Kind::AtLeastOne | Kind::Finite | Kind::NotNegative);
        if takes_any
            && !self.is_strict()
            && names.iter().any(|name| find_field(class, name).is_some())
        {
            return Ok(names
                .iter()
                .filter_map(|name| field_ref(class, name).ok())
                .collect());
        }
        // For these kinds, the last field belongs to the members of the list, and not to the class.
        let of_class = if matches!(kind, Kind::UniqueBy | Kind::Disjoint | Kind::Counts) {
            wanted - 1
        } else {
            wanted
        };
        let mut fields: Vec<FieldRef> = names[..of_class]
            .iter()
            .map(|name| field_ref(class, name))
            .collect::<Compiled<_>>()?;
        if of_class < wanted {
            let member = self.inner(&fields[of_class - 1])?;
            fields.push(field_ref(member, &names[of_class])?);
        }
        self.check_types(&fields, names)?;
        Ok(fields)
    }

    /// Fails if the kind of check does not fit the types of the fields. `names` are the fields'
    /// names in the overlay.
    fn check_types(&self, fields: &[FieldRef], names: &[String]) -> Compiled<()> {
        let types: Vec<&Type> = fields
            .iter()
            .map(|field| &self.ir.field(field).ty)
            .collect();
        let last = fields.len().saturating_sub(1);
        let is_number = |ty: &&Type| is_signed_number(ty) || **ty == Type::Scalar(Scalar::Unsigned);
        let is_time = |ty: &&Type| **ty == Type::Scalar(Scalar::Timestamp);
        let are_comparable = types.iter().all(is_number) || types.iter().all(is_time);
        match self.entry.kind {
            Kind::Ordered | Kind::Within if !are_comparable => Err(Failure::Invalid(
                "the fields must all be numbers, or all timestamps".to_owned(),
            )),
            Kind::Finite | Kind::NotNegative if !types.iter().all(|ty| is_signed_number(ty)) => {
                Err(Failure::Invalid(
                    "the fields must all be of the type integer or float".to_owned(),
                ))
            }
            Kind::FromOne if *types[0] != Type::Scalar(Scalar::Indices) => Err(Failure::Invalid(
                format!("`{}` is not of the type indices", names[0]),
            )),
            Kind::NotEmpty
                if self
                    .ir
                    .field(&fields[0])
                    .routes
                    .iter()
                    .all(|route| route.form.wrapper.is_none()) =>
            {
                Err(Failure::Invalid(format!(
                    "`{}` has no wrapper that could be empty",
                    names[0]
                )))
            }
            Kind::Disjoint | Kind::Counts if *types[last] != Type::Scalar(Scalar::Indices) => Err(
                Failure::Invalid(format!("`{}` is not of the type indices", names[last])),
            ),
            _ => Ok(()),
        }
    }

    fn check_literals<'v>(
        &self,
        field: &Field,
        mut values: impl Iterator<Item = &'v String>,
    ) -> Compiled<()> {
        let enumeration = field
            .ty
            .name()
            .and_then(|name| self.ir.enumerations.get(name));
        let (Some(enumeration), true) = (enumeration, self.is_strict()) else {
            return Ok(());
        };
        let known: Vec<String> = enumeration
            .literals
            .iter()
            .map(|literal| literal.text.clone())
            .collect();
        let is_vendors = |value: &str| enumeration.is_extensible && value.contains(':');
        values
            .find(|value| !known.contains(value) && !is_vendors(value))
            .map_or(Ok(()), |value| {
                Err(Failure::Unmatched(
                    format!("{}.{value}", enumeration.label.name),
                    known,
                ))
            })
    }

    fn conditions(&self, class: &Class, when: &When) -> Compiled<Vec<Condition>> {
        let present = when
            .present
            .iter()
            .map(|name| field_ref(class, name).map(Condition::Present));
        let absent = when
            .absent
            .iter()
            .map(|name| field_ref(class, name).map(Condition::Absent));
        let one_of = when.one_of.iter().map(|(name, values)| {
            let field = field_ref(class, name)?;
            self.check_literals(self.ir.field(&field), values.iter())?;
            Ok(Condition::OneOf(field, values.clone()))
        });
        let zero = when
            .zero
            .iter()
            .map(|name| field_ref(class, name).map(Condition::Zero));
        let non_zero = when
            .non_zero
            .iter()
            .map(|name| field_ref(class, name).map(Condition::NonZero));
        let mut conditions: Vec<Condition> = present
            .chain(absent)
            .chain(one_of)
            .chain(zero)
            .chain(non_zero)
            .collect::<Compiled<_>>()?;
        if !when.measured_in.is_empty() {
            self.check_measurements(&when.measured_in, Member::stated_units)?;
            conditions.push(Condition::MeasuredIn(when.measured_in.clone()));
        }
        if !when.named.is_empty() {
            self.check_measurements(&when.named, |member| Some(&member.text))?;
            conditions.push(Condition::Named(when.named.clone()));
        }
        Ok(conditions)
    }

    /// Fails unless each of the `values` is the `fact` of some measurement, such as its name or its
    /// unit.
    fn check_measurements(
        &self,
        values: &[String],
        fact: fn(&Member) -> Option<&str>,
    ) -> Compiled<()> {
        let members = self
            .ir
            .families()
            .into_iter()
            .flat_map(|family| &family.members);
        let known: Vec<String> = members.filter_map(fact).map(str::to_owned).collect();
        match values.iter().find(|value| !known.contains(value)) {
            Some(value) if self.is_strict() => Err(Failure::Unmatched(value.clone(), known)),
            _ => Ok(()),
        }
    }
}
