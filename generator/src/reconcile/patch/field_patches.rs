//! Applies a patch to a field.

use super::patches::Patcher;
use crate::error::Result;
use crate::ir::{Class, Field, Form, Label, Position, Route, Scalar, Type};
use crate::model::{MANY, ReleaseSet};
use crate::overlay::{Max, NamedBy};
use crate::reconcile::look_up::{find_field, type_names};
use crate::reconcile::lower::shape::{conventional_form, key_of};
use crate::reconcile::unify::by_release::narrowings;

impl Patcher<'_> {
    /// Returns the type that a patch names. With `add`, an unknown name creates a new, empty class.
    fn named_type(&mut self, name: &str, releases: ReleaseSet) -> Result<Option<Type>> {
        let scalar = Scalar::NAMES
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, scalar)| Type::Scalar(*scalar));
        let ir = &mut *self.ir;
        let generated = (ir
            .groups
            .contains_key(name)
            .then(|| Type::Group(name.to_owned())))
        .or(ir
            .enumerations
            .contains_key(name)
            .then(|| Type::Enumeration(name.to_owned())))
        .or(ir
            .classes
            .contains_key(name)
            .then(|| Type::Class(name.to_owned())));
        if scalar.is_some() || generated.is_some() {
            return Ok(scalar.or(generated));
        } else if self.patch.add
            && name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.chars().all(|c| c.is_ascii_alphanumeric())
        {
            ir.classes.insert(
                name.to_owned(),
                Class {
                    label: Label {
                        name: name.to_owned(),
                        ..Label::default()
                    },
                    releases,
                    ..Class::default()
                },
            );
            return Ok(Some(Type::Class(name.to_owned())));
        }
        let known = Scalar::NAMES
            .iter()
            .map(|(name, _)| (*name).to_owned())
            .chain(type_names(ir))
            .collect();
        self.context
            .unmatched(&self.patch.origin, name, known)
            .map(|()| None)
    }

    pub(super) fn field(&mut self, owner: &str, name: &str) -> Result<()> {
        let patch = self.patch;
        let mut class = self.ir.classes[owner].clone();
        let legal = self
            .releases(&patch.legal)?
            .map(|legal| legal & class.releases);
        let found = find_field(&class, name).or_else(|| find_field(&class, patch.merge.as_ref()?));
        if found.is_none() && (!patch.add || legal == Some(ReleaseSet::NONE)) {
            return Ok(());
        }
        let releases = legal.unwrap_or(class.releases);
        let ty = match &patch.ty {
            Some(name) => self.named_type(name, releases)?,
            None => None,
        };
        let mut field = match (found, &ty) {
            (Some(index), _) => class.fields.remove(index),
            (None, Some(ty)) => self.new_field(name, ty.clone(), releases),
            (None, None) => {
                return Err(self.error(format!("the new field `{owner}.{name}` needs a `type`")));
            }
        };
        if let Some(other) = patch
            .merge
            .as_ref()
            .and_then(|other| find_field(&class, other))
        {
            let other = class.fields.remove(other);
            self.subjects.push(format!("{owner}.{}", other.key));
            field.claims.extend(other.claims);
            field.routes.extend(other.routes);
        }
        if let Some(ty) = ty {
            field.ty = ty;
            field.list = None;
            field.restriction = None;
            // With `legal`, the new type applies only in those releases. The others keep their own
            // types.
            field.narrowings = legal.map_or(Vec::new(), |_| narrowings(&field));
            for narrowing in &mut field.narrowings {
                narrowing.releases = narrowing.releases - releases;
            }
            field
                .narrowings
                .retain(|narrowing| !narrowing.releases.is_empty());
        }
        self.amend(&mut field, legal.unwrap_or_default())?;
        if let Some(list) = &patch.count_of {
            field.count_of = Some(self.counted_list(&class, &field, list)?);
        }
        self.subjects.push(format!("{owner}.{}", field.key));
        if !patch.drop {
            let end = class.fields.len();
            class.fields.insert(found.unwrap_or(end).min(end), field);
        }
        self.ir.classes.insert(owner.to_owned(), class);
        Ok(())
    }

    /// Returns the key of the list called `name`, whose members the field `count` counts.
    fn counted_list(&self, class: &Class, count: &Field, name: &str) -> Result<String> {
        let is_integer = matches!(count.ty, Type::Scalar(Scalar::Integer | Scalar::Unsigned));
        let is_attribute = count
            .routes
            .iter()
            .all(|route| route.form.position == Position::Attribute);
        let list = find_field(class, name).map(|index| &class.fields[index]);
        match list.filter(|list| list.is_collection() && is_integer && is_attribute) {
            Some(list) => Ok(list.key.clone()),
            None => Err(self.error(format!(
                "`count-of` needs `{}` to be an integer attribute, and `{name}` a list",
                count.key
            ))),
        }
    }

    fn new_field(&self, name: &str, ty: Type, releases: ReleaseSet) -> Field {
        let form = self
            .patch
            .forms
            .first()
            .map_or_else(|| conventional_form(name), |form| Form::parse(form));
        Field {
            routes: vec![Route::new(form, releases, 1)],
            ..Field::new(&key_of(name), ty)
        }
    }

    /// Sets the properties that the patch states, and leaves the others as they are.
    fn amend(&self, field: &mut Field, legal: ReleaseSet) -> Result<()> {
        let patch = self.patch;
        if let Some(named_by) = &patch.named_by {
            self.name_by(field, named_by)?;
        }
        field.routes[0].releases |= legal;
        field.deprecated |= self.releases(&patch.deprecated)?.unwrap_or_default();
        self.set_forms(field)?;
        if let Some(separator) = patch.list {
            field.list = Some((separator, patch.list_max.unwrap_or(MANY)));
            field.narrowings.clear();
        }
        if let Some(name) = &patch.rust {
            field.label.rename(name, &patch.origin);
        }
        field.presence = patch.presence.or(field.presence);
        field.fixed = patch.fixed.clone().or(field.fixed.take());
        field.is_written_in_utc |= patch.utc;
        field.is_blank_if_absent |= patch.blank_if_absent;
        field.json = patch.json.or(field.json);
        field.json_wrapper = patch.json_wrapper.clone().or(field.json_wrapper.take());
        field.may_be_empty |= patch.may_be_empty;
        Ok(())
    }

    /// Adds the patch's forms to the field. The patch's `max` applies to those forms, or to all
    /// forms if it names none.
    fn set_forms(&self, field: &mut Field) -> Result<()> {
        let max = self.patch.max.map(|max| {
            if let Max::Count(count) = max {
                count.get()
            } else {
                MANY
            }
        });
        let forms: Vec<Form> = self
            .patch
            .forms
            .iter()
            .chain(&self.patch.agent_form)
            .map(|form| Form::parse(form))
            .collect();
        for form in &forms {
            if field.routes.iter().all(|route| route.form != *form) {
                field
                    .routes
                    .push(Route::new(form.clone(), field.releases(), field.max()));
            }
        }
        for route in &mut field.routes {
            if let Some(max) = max
                && (forms.is_empty() || forms.contains(&route.form))
            {
                route.set_max(
                    max,
                    self.releases(&self.patch.legal)?.unwrap_or(ReleaseSet::ALL),
                );
            }
            route.is_agents |= self.patch.agent_form.is_some() && forms.last() == Some(&route.form);
            let form = &route.form;
            let is_nested = matches!(
                field.ty,
                Type::Class(_) | Type::Group(_) | Type::Scalar(Scalar::Element)
            );
            let takes_any_name = form.name.is_empty()
                && self
                    .ir
                    .class_of(&field.ty)
                    .is_some_and(Class::names_its_kind);
            let needs_name = !matches!(form.position, Position::Text | Position::Name)
                && !matches!(field.ty, Type::Group(_))
                && !takes_any_name;
            let is_name = |name: &str| {
                name.trim_start_matches(':')
                    .splitn(2, ':')
                    .all(mtconnect_runtime::codegen::is_local_name)
            };
            if (form.position != Position::Element && (is_nested || route.max > 1))
                || needs_name != is_name(&form.name)
                || !form.wrapper.as_deref().is_none_or(is_name)
            {
                return Err(self.error(format!(
                    "`{}`, whose type is {}, cannot be written as `{form}`",
                    field.key, field.ty
                )));
            }
        }
        Ok(())
    }

    /// Applies `named-by`. The field's type must be a group whose members all have one class. It
    /// becomes that class, with a route for each member's name.
    fn name_by(&self, field: &mut Field, named_by: &NamedBy) -> Result<()> {
        let Some(group) = field.ty.name().and_then(|name| self.ir.groups.get(name)) else {
            return Ok(());
        };
        let model = field.routes[0].clone();
        let mut routes = Vec::new();
        for member in &group.members {
            let key = self.ir.class_of(&member.ty).and_then(|class| {
                Some(
                    class.fields[find_field(class, &named_by.field)?]
                        .key
                        .clone(),
                )
            });
            let when = if member.ty == group.members[0].ty {
                key.zip(named_by.names.get(&member.text).cloned())
            } else {
                None
            };
            let when = when.ok_or_else(|| {
                self.error(format!(
                    "`named-by` does not say what `{}` is in `{}`",
                    named_by.field, member.text
                ))
            })?;
            routes.push(Route {
                form: Form {
                    name: member.text.clone(),
                    ..model.form.clone()
                },
                when: Some(when),
                ..model.clone()
            });
        }
        if let Some(first) = group.members.first() {
            for claim in &mut field.claims {
                claim.form = routes[0].form.clone();
            }
            field.ty = first.ty.clone();
            field.routes = routes;
        }
        Ok(())
    }
}
