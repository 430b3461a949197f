//! Makes shapes from a SysML model, following its conventions. A lower-case property is an
//! attribute, a capitalised property is an element, `value` is the text, and a named association is
//! a wrapper.

use std::collections::HashMap;

use super::shape::{
    Kind, Part, Shape, Shapes, TEXT_KEY, Target, Value, canonical, conventional_form, family,
    key_of,
};
use crate::ir::{Form, Position, Scalar, Source};
use crate::model::design::{Class, History, Primitive, Property, Type};
use crate::model::{Design, ReleaseSet};
use crate::reconcile::context::Context;

/// Adds the shapes of the design, and returns the index of the document class's shape.
pub fn add(design: &Design, context: Context<'_>, shapes: &mut Shapes) -> usize {
    let mut builder = Builder {
        design,
        context,
        shapes,
        known: HashMap::new(),
        pending: Vec::new(),
    };
    let root = builder.record(&design.root, None);
    while let Some((shape, path)) = builder.pending.pop() {
        builder.fill(shape, path);
    }
    root
}

pub fn scalar_of(primitive: Primitive) -> Scalar {
    match primitive {
        Primitive::String => Scalar::Text,
        Primitive::Boolean => Scalar::Boolean,
        Primitive::Integer => Scalar::Integer,
        Primitive::Unsigned => Scalar::Unsigned,
        Primitive::Float => Scalar::Float,
        Primitive::DateTime => Scalar::Timestamp,
    }
}

struct Builder<'a> {
    design: &'a Design,
    context: Context<'a>,
    shapes: &'a mut Shapes,
    known: HashMap<(Kind, &'a str, Option<usize>), usize>,
    pending: Vec<(usize, &'a str)>,
}

impl<'a> Builder<'a> {
    fn introduced(&self, history: History) -> ReleaseSet {
        self.context
            .timeline
            .since(history.introduced.or(Some(self.design.releases[0])))
    }

    fn deprecated(&self, history: History) -> ReleaseSet {
        history.deprecated.map_or(ReleaseSet::NONE, |first| {
            self.context.timeline.since(Some(first))
        })
    }

    fn releases(&self, path: &str) -> ReleaseSet {
        self.design
            .lineage(path)
            .fold(ReleaseSet::ALL, |releases, (_, class)| {
                releases & self.introduced(class.history)
            })
    }

    /// Finds or creates the shape with this id. Returns its index, and whether it was created.
    fn shape(
        &mut self,
        kind: Kind,
        id: &'a str,
        name: &str,
        family: Option<usize>,
        releases: ReleaseSet,
    ) -> (usize, bool) {
        let next = self.shapes.0.len();
        let index = *self.known.entry((kind, id, family)).or_insert(next);
        if index == next {
            self.shapes.add(Shape {
                family,
                ..Shape::new(kind, Source::Sysml, name, releases)
            });
        }
        (index, index == next)
    }

    fn record(&mut self, path: &'a str, family: Option<usize>) -> usize {
        let class = &self.design.classes[path];
        let (index, is_new) =
            self.shape(Kind::Record, path, &class.name, family, self.releases(path));
        if is_new {
            self.shapes.0[index].package = class.package.last().cloned();
            self.pending.push((index, path));
        }
        index
    }

    /// Returns the class's properties with the classes that declare them, inherited ones first. A
    /// property that only sets the value of an inherited one, as a measurement does for its code,
    /// does not replace the inherited one.
    fn properties(&self, path: &str) -> Vec<(&'a Class, &'a Property)> {
        let mut all: Vec<(&Class, &Property)> = Vec::new();
        for (_, class) in self
            .design
            .lineage(path)
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
        {
            for property in &class.properties {
                match all
                    .iter_mut()
                    .find(|(_, known)| known.name == property.name)
                {
                    Some(_) if property.default.is_some() => {}
                    Some(known) => *known = (class, property),
                    None => all.push((class, property)),
                }
            }
        }
        all
    }

    fn fill(&mut self, shape: usize, path: &'a str) {
        let releases = self.shapes.0[shape].releases;
        let mut parts: Vec<Part> = Vec::new();
        for (owner, property) in self.properties(path) {
            let part = self.part(&self.design.classes[path].name, owner, property, releases);
            let wrapper = part.form.wrapper.clone();
            parts.push(part);
            let Some((wrapper, association)) = wrapper.zip(property.association.as_ref()) else {
                continue;
            };
            for hoisted in &association.properties {
                parts.push(
                    self.part("", owner, hoisted, releases)
                        .hoisted(&wrapper, &key_of(&wrapper)),
                );
            }
        }
        self.shapes.0[shape].set_fields(parts);
    }

    /// Makes the part for a property. `owner` declares the property, `class` is the name of the
    /// class being described, and `releases` are that class's releases.
    fn part(
        &mut self,
        class: &str,
        owner: &'a Class,
        property: &'a Property,
        releases: ReleaseSet,
    ) -> Part {
        let association = property.association_name();
        let name = association.unwrap_or(&property.name);
        let mut releases = releases & self.introduced(property.history);
        let mut deprecated = self.deprecated(property.history);
        let (form, value) = match &property.ty {
            // An association called `value` is a reference. The element's text is the id that it
            // refers to.
            Type::Class(_) | Type::External(_) if name == TEXT_KEY => {
                (Form::new(Position::Text, ""), Scalar::Text.into())
            }
            Type::External(external) => (
                Form::new(Position::Element, association.unwrap_or(external)),
                Scalar::Element.into(),
            ),
            Type::Class(path) => {
                releases = releases & self.releases(path);
                deprecated |= self.deprecated(self.design.classes[path].history);
                self.child(class, owner, property, path)
            }
            _ => self.simple(name, property),
        };
        let named = match (form.outer_name(), &property.ty) {
            ("", Type::Class(path)) if form.position == Position::Element => {
                association.unwrap_or(&self.design.classes[path].name)
            }
            ("", _) => TEXT_KEY,
            (outer, _) => outer,
        };
        let key = key_of(canonical(self.context.overlay, named));
        Part {
            min: property.lower,
            max: if value.list.is_some() {
                1
            } else {
                property.upper
            },
            deprecated,
            is_filled: form.wrapper.is_some() && property.lower > 0,
            prose_keys: vec![format!("{}.{name}", owner.name), named.to_owned()],
            ..Part::new(key, form, value, releases)
        }
    }

    /// Returns the form and the value of a property whose type is the class at `path`.
    fn child(
        &mut self,
        class: &str,
        owner: &'a Class,
        property: &'a Property,
        path: &'a String,
    ) -> (Form, Value) {
        let target = &self.design.classes[path].name;
        let association = property.association_name();
        let wrapper = association.filter(|name| property.upper > 1 && name != target);
        let form = |name: &str| Form {
            wrapper: wrapper.map(str::to_owned),
            ..Form::new(Position::Element, name)
        };
        if self
            .design
            .classes
            .values()
            .any(|class| class.parent.as_ref() == Some(path))
        {
            let family = wrapper.and_then(|wrapper| family(self.context.overlay, class, wrapper));
            return (
                form(""),
                Target::Shape(self.group(path, owner, family)).into(),
            );
        }
        let name = match association {
            Some(name) if wrapper.is_none() => name,
            None if property.name.starts_with(char::is_uppercase) => &property.name,
            _ => target,
        };
        (form(name), self.class_value(path))
    }

    /// Returns the form and the value of a property whose type is a primitive or an enumeration.
    fn simple(&mut self, name: &str, property: &'a Property) -> (Form, Value) {
        let form = conventional_form(name);
        let mut value = self.simple_value(&property.ty);
        // Several numbers are written as one vector. Several texts need an element each, or they
        // could not be told apart.
        let is_one_text =
            form.position != Position::Element || property.ty == Type::Primitive(Primitive::Float);
        if property.upper > 1 && is_one_text {
            value.list = Some(property.upper);
        }
        (form, value)
    }

    /// Returns the value for a class. A class that has nothing but its text is treated as that
    /// text.
    fn class_value(&mut self, path: &'a str) -> Value {
        match self.properties(path)[..] {
            [(_, only)]
                if only.name == TEXT_KEY
                    && only.upper == 1
                    && matches!(only.ty, Type::Primitive(_) | Type::Enumeration(_)) =>
            {
                self.simple_value(&only.ty)
            }
            _ => Target::Shape(self.record(path, None)).into(),
        }
    }

    fn simple_value(&mut self, ty: &'a Type) -> Value {
        match ty {
            Type::Primitive(primitive) => scalar_of(*primitive).into(),
            Type::Enumeration(name) => Target::Shape(self.enumeration(name)).into(),
            _ => Scalar::Text.into(),
        }
    }

    fn enumeration(&mut self, name: &'a str) -> usize {
        let (index, is_new) = self.shape(
            Kind::Enumeration,
            name,
            name,
            None,
            self.introduced(History::default()),
        );
        if !is_new {
            return index;
        }
        let all = &self.design.enumerations;
        let lineage: Vec<_> = std::iter::successors(all.get_key_value(name), |(_, enumeration)| {
            all.get_key_value(enumeration.parent.as_ref()?)
        })
        .take(all.len())
        .collect();
        for (owner, enumeration) in lineage.into_iter().rev() {
            let literal = |(text, history): &(String, History)| Part {
                deprecated: self.deprecated(*history),
                ..Part::literal(owner, text, self.introduced(*history))
            };
            let literals: Vec<Part> = enumeration.literals.iter().map(literal).collect();
            self.shapes.0[index].parts.extend(literals);
            self.shapes.0[index].is_extensible |= enumeration.is_extensible;
        }
        index
    }

    fn group(&mut self, base: &'a str, owner: &'a Class, family: Option<usize>) -> usize {
        let design = self.design;
        let (index, is_new) = self.shape(
            Kind::Group,
            base,
            &design.classes[base].name,
            family,
            self.releases(base),
        );
        if !is_new {
            return index;
        }
        // The older official models do not mark their base classes as abstract.
        let is_official = design.classes[&design.root].name == self.context.overlay.document.root;
        let is_member = |(path, class): &(&String, &Class)| {
            !(class.is_abstract || is_official && *path == base)
                && design.lineage(path).any(|(ancestor, _)| ancestor == base)
        };
        for (path, class) in design.classes.iter().filter(is_member) {
            if family.is_some() && !self.is_measurement_of(path, base, owner) {
                continue;
            }
            let default = |name: &str| {
                class
                    .properties
                    .iter()
                    .find(|property| property.name == name)?
                    .default
                    .clone()
            };
            let key = canonical(self.context.overlay, &class.name).to_owned();
            let value = Target::Shape(self.record(path, family)).into();
            let part = Part::new(
                key,
                Form::new(Position::Element, &class.name),
                value,
                self.releases(path),
            );
            let part = Part {
                deprecated: self.deprecated(class.history),
                code: default("code"),
                units: default("units"),
                prose_keys: vec![class.name.clone()],
                ..part
            };
            self.shapes.0[index].parts.push(part);
        }
        if family.is_none() && is_official {
            let record = self.shapes.add(Shape {
                is_partial: true,
                ..Shape::new(Kind::Record, Source::Sysml, "", self.releases(base))
            });
            self.pending.push((record, base));
            self.shapes.0[index].base = Some(record);
        }
        index
    }

    /// Whether the class at `path` is a measurement of `owner`. The SysML model gives all
    /// measurements the same type, and separates their scopes only by package. A class belongs to
    /// the owner whose package contains it. If there is none, it belongs to the owners whose
    /// packages contain no measurements.
    fn is_measurement_of(&self, path: &str, base: &str, owner: &Class) -> bool {
        let design = self.design;
        let users = |base: &str| {
            let ty = Type::Class(base.to_owned());
            design
                .classes
                .values()
                .filter(move |class| class.properties.iter().any(|property| property.ty == ty))
        };
        let is_under_base = |path: &str| {
            design
                .lineage(path)
                .skip(1)
                .find(|(ancestor, _)| users(ancestor).next().is_some())
                .is_some_and(|(nearest, _)| nearest == base)
        };
        let holds =
            |owner: &Class, path: &str| design.classes[path].package.starts_with(&owner.package);
        let holds_none = || {
            !design
                .classes
                .keys()
                .any(|other| holds(owner, other) && is_under_base(other))
        };
        is_under_base(path)
            && (holds(owner, path)
                || (!users(base).any(|other| holds(other, path)) && holds_none()))
    }
}
