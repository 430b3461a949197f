//! Applies the overlay's corrections.

use super::renames::refuse_clashes;
use super::vendors_names;
use crate::error::{Error, Result};
use crate::ir::{Erratum, Field, Ir, Member, Scalar, Type};
use crate::model::ReleaseSet;
use crate::overlay::{Entry, Patch};
use crate::reconcile::context::Context;
use crate::reconcile::look_up::{classes_named, type_names};

pub fn apply(ir: &mut Ir, context: Context<'_>) -> Result<()> {
    for spelling in &context.overlay.spellings {
        let fields = ir.classes.values().flat_map(|class| &class.fields);
        let routes = fields
            .flat_map(|field| &field.routes)
            .map(|route| &route.form.name);
        let members = ir.groups.values().flat_map(|group| &group.members);
        let known: Vec<&String> = routes.chain(members.map(|member| &member.text)).collect();
        if !known.contains(&&spelling.name) {
            context.unmatched(
                &spelling.origin,
                &spelling.name,
                known.into_iter().cloned().collect(),
            )?;
        }
        let at: Vec<String> = [&spelling.name]
            .into_iter()
            .chain(&spelling.other)
            .cloned()
            .collect();
        ir.errata.push(Erratum {
            subjects: vec![spelling.name.clone()],
            at,
            reason: spelling.reason.clone(),
        });
    }
    for patch in &context.overlay.patches {
        let mut patcher = Patcher {
            ir,
            patch,
            context,
            subjects: Vec::new(),
        };
        if patch.at.is_empty() {
            return Err(patcher.error("a patch needs `at`"));
        }
        patch
            .at
            .iter()
            .try_for_each(|subject| patcher.subject(subject))?;
        let subjects = patcher.subjects;
        ir.errata.extend(patch.reason.clone().map(|reason| Erratum {
            at: patch.at.clone(),
            subjects,
            reason,
        }));
    }
    vendors_names::assign(ir);
    refuse_clashes(ir)
}

pub struct Patcher<'a> {
    pub ir: &'a mut Ir,
    pub patch: &'a Entry<Patch>,
    pub context: Context<'a>,
    /// The types, fields and members that the patch has been applied to.
    pub subjects: Vec<String>,
}

impl Patcher<'_> {
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(&self.patch.origin.place, cause)
    }

    pub(super) fn releases(&self, text: &Option<String>) -> Result<Option<ReleaseSet>> {
        text.as_ref()
            .map(|text| self.context.timeline.parse(text))
            .transpose()
            .map_err(|cause| self.error(cause))
    }

    fn members(&mut self, owner: &str) -> Option<&mut Vec<Member>> {
        match self.ir.groups.get_mut(owner) {
            Some(group) => Some(&mut group.members),
            None => Some(&mut self.ir.enumerations.get_mut(owner)?.literals),
        }
    }

    fn subject(&mut self, subject: &str) -> Result<()> {
        let (owner, name) = subject.split_once('.').unwrap_or((subject, ""));
        let before = self.subjects.len();
        let mut known: Vec<String> = self
            .members(owner)
            .into_iter()
            .flatten()
            .map(|member| member.text.clone())
            .collect();
        if name.is_empty() {
            self.whole_type(owner);
        } else if known.iter().any(|text| text == name)
            || (self.patch.add && self.patch.ty.is_none() && self.members(owner).is_some())
        {
            let outcome = self.member(owner, name);
            self.pass_over(outcome)?;
        } else {
            for class in classes_named(self.ir, owner) {
                known.extend(self.ir.classes[&class].fields.iter().map(Field::wire_name));
                let outcome = self.field(&class, name);
                self.pass_over(outcome)?;
            }
        }
        match (self.subjects.len() > before, known.is_empty()) {
            (true, _) => Ok(()),
            (false, true) => self
                .context
                .unmatched(&self.patch.origin, owner, type_names(self.ir)),
            (false, false) => self.context.unmatched(&self.patch.origin, subject, known),
        }
    }

    /// Turns the failure of a standard patch into a note if the sources are the user's own, since a
    /// user cannot edit the standard overlay to fit them.
    fn pass_over(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(misfit) if !self.context.is_strict(&self.patch.origin) => {
                self.ir.gaps.push(format!(
                    "a standard patch does not fit, and is passed over: {misfit}"
                ));
                Ok(())
            }
            _ => outcome,
        }
    }

    fn whole_type(&mut self, name: &str) {
        if let Some(class) = self.ir.classes.get_mut(name) {
            class.json = self.patch.json.or(class.json);
        }
        if let Some(enumeration) = self.ir.enumerations.get_mut(name) {
            if let Some(rule) = &self.patch.unknown {
                enumeration.unknown = Some(rule.clone());
                enumeration.is_extensible = true;
                enumeration.is_open = true;
            }
            if let Some(is_extensible) = self.patch.extensible {
                enumeration.is_extensible = is_extensible;
                enumeration.is_open &= is_extensible;
            }
        }
        if type_names(self.ir).iter().any(|known| known == name) {
            self.subjects.push(name.to_owned());
        }
    }

    fn member(&mut self, owner: &str, text: &str) -> Result<()> {
        let patch = self.patch;
        let legal = self.releases(&self.patch.legal)?;
        let deprecated = self.releases(&self.patch.deprecated)?;
        if self.ir.groups.get(owner).is_some_and(|group| {
            group.scope.is_none() && group.members.iter().all(|member| member.text != text)
        }) {
            return Err(self.error(format!(
                "`{owner}` takes new members only from an XSD or a SysML model"
            )));
        }
        let ty = if self.ir.groups.contains_key(owner) {
            Type::Class(owner.to_owned())
        } else {
            Type::Scalar(Scalar::Text)
        };
        let all = self.context.timeline.all();
        self.subjects.push(format!("{owner}.{text}"));
        if patch.misplaced
            && let Some(group) = self.ir.groups.get_mut(owner)
        {
            group.tolerated.push(text.to_owned());
        }
        let Some(members) = self.members(owner) else {
            return Ok(());
        };
        let index = members
            .iter()
            .position(|member| member.text == text)
            .unwrap_or(members.len());
        if index == members.len() {
            members.push(Member {
                releases: legal.unwrap_or(all),
                ..Member::new(text, ty)
            });
        }
        let member = &mut members[index];
        member.releases |= legal.unwrap_or_default();
        member.deprecated |= deprecated.unwrap_or_default();
        member.code = patch.code.clone().or(member.code.take());
        member.property = patch.iso13399.clone().or(member.property.take());
        member.category = patch.category.clone().or(member.category.take());
        member.units = patch.units.clone().or(member.units.take());
        if let Some(name) = &patch.rust {
            member.label.rename(name, &patch.origin);
        }
        if patch.drop || patch.misplaced {
            members.remove(index);
        }
        Ok(())
    }
}
