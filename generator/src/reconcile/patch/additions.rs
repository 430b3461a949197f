//! Adds to the IR what the SysML model says is new in a provisional release. No XSD says yet how
//! these things are written, so the model's conventions decide, and each new field is optional.

use std::collections::BTreeSet;

use heck::ToUpperCamelCase;

use crate::ir::{
    Class, Enumeration, Field, Form, Ir, Label, Member, Position, Route, Scalar, Type,
};
use crate::model::additions::{Added, AddedProperty, AddedType};
use crate::model::{Addition, MANY, Model, ReleaseSet};
use crate::reconcile::look_up::{find_field, type_names};
use crate::reconcile::lower::from_sysml::scalar_of;
use crate::reconcile::lower::shape::{conventional_form, key_of};

/// Applies the model's additions. `reserved` are the names that no generated type may have.
pub fn apply(ir: &mut Ir, model: &Model, reserved: &BTreeSet<String>) {
    // Each addition comes with the provisional releases that have it.
    let releases_of = |addition: &Addition| -> ReleaseSet {
        let releases = model.provisional.range(addition.release..);
        releases.map(|release| ir.timeline.only(*release)).collect()
    };
    let mut pending: Vec<(&Addition, ReleaseSet)> = model
        .additions
        .iter()
        .map(|addition| (addition, releases_of(addition)))
        .filter(|(_, releases)| !releases.is_empty())
        .collect();
    // The class that gets an addition may itself come from another addition, so the list is gone
    // through until nothing more fits.
    loop {
        let before = pending.len();
        pending.retain(|(addition, releases)| {
            let mut adder = Adder {
                ir,
                reserved,
                releases: *releases,
            };
            adder.add(addition).is_none()
        });
        if pending.len() == before {
            break;
        }
    }
    let notes = pending.iter().filter_map(|(addition, _)| {
        let subject = match &addition.thing {
            Added::Kind => addition.lineage[0].clone(),
            Added::Property(property) => format!("{}.{}", addition.lineage[0], property.name),
            // The property that these are about is reported itself, or is not written in this
            // document.
            Added::Literal { .. } | Added::Deprecation(_) => return None,
        };
        Some(format!(
            "the SysML model adds {subject} in {}, which has no effect until an XSD says how it is written",
            addition.release
        ))
    });
    ir.gaps.extend(notes);
}

/// Applies one addition. Its methods return `None` if the IR has no place for the addition.
struct Adder<'a> {
    ir: &'a mut Ir,
    reserved: &'a BTreeSet<String>,
    releases: ReleaseSet,
}

impl Adder<'_> {
    fn add(&mut self, addition: &Addition) -> Option<()> {
        let mut lineage = addition.lineage.iter().enumerate();
        let (depth, owner) =
            lineage.find_map(|(depth, name)| Some((depth, self.class_for(name)?)))?;
        // An ancestor's class stands for its descendants only if its elements name their own kind.
        if depth > 0 {
            kind_field(&self.ir.classes[&owner])?;
        }
        match &addition.thing {
            Added::Kind => self.kind(&owner, &addition.lineage[0]),
            Added::Property(property) => self.property(&owner, &addition.lineage[0], property),
            Added::Deprecation(property) => {
                let class = self.ir.classes.get_mut(&owner)?;
                let index = find_field(class, property)?;
                let claims = class.fields[index].claims.iter_mut();
                for claim in claims.filter(|claim| claim.releases.meets(self.releases)) {
                    claim.min = 0;
                }
                Some(())
            }
            Added::Literal { property, text } => {
                let class = &self.ir.classes[&owner];
                let ty = class.fields[find_field(class, property)?].ty.clone();
                self.literal(ty.name()?, text)
            }
        }
    }

    /// Returns the name of the class that stands for the SysML class called `name`. That is the
    /// class with this name, or the class of the elements with this name.
    fn class_for(&self, name: &str) -> Option<String> {
        let ir = &*self.ir;
        let has_kind = |class: &&Class| {
            let kinds = kind_field(class).and_then(|field| ir.enumerations.get(field.ty.name()?));
            kinds.is_some_and(|kinds| kinds.literals.iter().any(|kind| kind.text == name))
        };
        let mut fields = ir.classes.values().flat_map(|class| &class.fields);
        let is_element = |field: &&Field| field.routes.iter().any(|route| route.form.name == name);
        let class = ir
            .classes
            .get(name)
            .or_else(|| ir.classes.values().find(has_kind));
        let class = class.or_else(|| ir.class_of(&fields.find(is_element)?.ty))?;
        Some(class.label.name.clone())
    }

    fn kind(&mut self, owner: &str, name: &str) -> Option<()> {
        // A new class that is the type of a new property has been added with that property.
        if owner == name {
            return Some(());
        }
        match kind_field(&self.ir.classes[owner])?.ty.clone() {
            Type::Enumeration(kinds) => self.literal(&kinds, name),
            // The class takes any name. For observations, the type table has the new one.
            _ => Some(()),
        }
    }

    fn literal(&mut self, enumeration: &str, text: &str) -> Option<()> {
        let literals = &mut self.ir.enumerations.get_mut(enumeration)?.literals;
        match literals.iter_mut().find(|literal| literal.text == text) {
            Some(known) => known.releases |= self.releases,
            None => literals.push(Member {
                releases: self.releases,
                ..Member::new(text, Type::Scalar(Scalar::Text))
            }),
        }
        Some(())
    }

    /// Adds a field to the class `owner`. `declarer` is the SysML class that has the property.
    fn property(&mut self, owner: &str, declarer: &str, property: &AddedProperty) -> Option<()> {
        let form = form_of(property);
        let name = match form.position {
            Position::Text => &property.name,
            _ => form.outer_name(),
        };
        if find_field(&self.ir.classes[owner], name).is_some() {
            return Some(());
        }
        let mut field = Field::new(&key_of(name), self.type_of(&property.ty)?);
        field.label.prose_keys = vec![format!("{declarer}.{name}")];
        let mut max = 1;
        match form.position {
            Position::Element if property.is_list => max = MANY,
            _ => field.list = property.is_list.then_some((' ', MANY)),
        }
        field.routes.push(Route::new(form, self.releases, max));
        self.ir.classes.get_mut(owner)?.fields.push(field);
        Some(())
    }

    /// Finds the IR's type for the type of a property. A new class or enumeration starts out empty.
    fn type_of(&mut self, ty: &AddedType) -> Option<Type> {
        match ty {
            AddedType::Primitive(primitive) => Some(Type::Scalar(scalar_of(*primitive))),
            AddedType::Class(source) => {
                if let Some(known) = self.class_for(source) {
                    return Some(Type::Class(known));
                }
                let label = self.new_label(source, source)?;
                let name = label.name.clone();
                let class = Class {
                    label,
                    releases: self.releases,
                    ..Class::default()
                };
                self.ir.classes.insert(name.clone(), class);
                Some(Type::Class(name))
            }
            AddedType::Enumeration(source) => {
                let short_name = source.strip_suffix("Enum").unwrap_or(source);
                let mut names = [short_name, source].into_iter();
                if let Some(known) = names
                    .clone()
                    .find(|name| self.ir.enumerations.contains_key(*name))
                {
                    return Some(Type::Enumeration(known.to_owned()));
                }
                let label = names.find_map(|name| self.new_label(name, source))?;
                let name = label.name.clone();
                let enumeration = Enumeration {
                    label,
                    source_name: source.clone(),
                    ..Enumeration::default()
                };
                self.ir.enumerations.insert(name.clone(), enumeration);
                Some(Type::Enumeration(name))
            }
        }
    }

    /// Returns the label of a new type, unless its `name` is taken or is no name for a Rust type.
    fn new_label(&self, name: &str, source_name: &str) -> Option<Label> {
        let is_identifier = name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.chars().all(|c| c.is_ascii_alphanumeric());
        let is_same = |other: &String| other.to_upper_camel_case() == name.to_upper_camel_case();
        let is_taken = type_names(self.ir).iter().chain(self.reserved).any(is_same);
        (is_identifier && !is_taken).then(|| Label {
            name: name.to_owned(),
            prose_keys: vec![source_name.to_owned()],
            ..Label::default()
        })
    }
}

/// Returns the field that holds the name of a class's element, if the class has kinds.
fn kind_field(class: &Class) -> Option<&Field> {
    let mut fields = class.fields.iter();
    fields.find(|field| field.routes[0].form.position == Position::Name)
}

/// Returns the form that the model's conventions give a property. A part is an element with the
/// name of its class, and the association of a list of parts is their wrapper.
fn form_of(property: &AddedProperty) -> Form {
    let AddedType::Class(class) = &property.ty else {
        return conventional_form(&property.name);
    };
    match &property.association {
        Some(wrapper) if property.is_list && wrapper != class => Form {
            wrapper: Some(wrapper.clone()),
            ..Form::new(Position::Element, class)
        },
        _ => Form::new(Position::Element, class),
    }
}
