//! Works out the facts about the document as a whole: its root, its namespaces, and the lists whose
//! items are read one at a time.

use std::collections::BTreeSet;

use heck::ToTitleCase;

use crate::error::{Error, Result};
use crate::ir::{Bare, Class, Field, FieldRef, Ir, Nested, RootList, Type};
use crate::model::Model;
use crate::overlay::Overlay;
use crate::reconcile::context::Context;
use crate::reconcile::look_up::find_field;
use crate::reconcile::lower::shape::key_of;

pub fn describe_document(model: &Model, context: Context<'_>) -> Result<Ir> {
    let document = &context.overlay.document;
    let releases = context.timeline.releases();
    let design_root = model
        .design
        .iter()
        .map(|design| &design.classes[&design.root].name);
    let roots: BTreeSet<&String> = model
        .schemas
        .values()
        .map(|schema| &schema.root)
        .chain(design_root)
        .collect();
    let [root] = roots.iter().collect::<Vec<_>>()[..] else {
        let names: Vec<String> = roots.iter().map(|root| format!("`{root}`")).collect();
        return Err(Error::input(
            "the sources",
            format!(
                "they describe different documents, {}; a vendor's schema must import an \
                 official one",
                names.join(" and ")
            ),
        ));
    };
    let own_stem = if **root == document.root {
        document.namespace.clone()
    } else {
        format!("urn:{root}:")
    };
    let namespaces: Vec<String> = releases
        .iter()
        .map(|release| {
            model.schemas.get(release).map_or_else(
                || format!("{own_stem}{release}"),
                |schema| schema.namespace.clone(),
            )
        })
        .collect();
    let stems: BTreeSet<Option<&str>> = releases
        .iter()
        .zip(&namespaces)
        .map(|(release, namespace)| namespace.strip_suffix(&release.to_string()))
        .collect();
    let prefixes = model
        .schemas
        .values()
        .flat_map(|schema| schema.prefixes.clone());
    Ok(Ir {
        timeline: context.timeline.clone(),
        provisional: model.provisional.iter().copied().collect(),
        stem: match stems.first() {
            Some(stem) if stems.len() == 1 => stem.map(str::to_owned),
            _ => None,
        },
        prefixes: context
            .overlay
            .namespaces
            .clone()
            .into_iter()
            .chain(prefixes)
            .collect(),
        root_element: (*root).clone(),
        items_noun: document
            .noun
            .as_ref()
            .unwrap_or(&document.root_list)
            .to_title_case()
            .to_lowercase(),
        json_header_flags: if **root == document.root {
            document.json_header_flags.clone()
        } else {
            Vec::new()
        },
        json_repeats_release: !document.json_release_in_header_alone,
        takes_any_prefix: document.any_prefix,
        namespaces,
        ..Ir::default()
    })
}

pub fn find_root_list(ir: &Ir, overlay: &Overlay) -> Option<RootList> {
    let document = &overlay.document;
    let fields = &ir.classes[&ir.root].fields;
    let index = fields.iter().position(|field| {
        ir.root_element == document.root
            && field.routes[0].form.wrapper.as_ref() == Some(&document.root_list)
    })?;
    let Type::Group(group) = &fields[index].ty else {
        return None;
    };
    let is_common = |key: &String| {
        let declared = |ty: &Type| {
            ir.class_of(ty)?
                .fields
                .iter()
                .find(|field| field.key == *key && !field.is_essential && !field.is_collection())
                .map(|field| (&field.ty, &field.label.name))
        };
        let all: BTreeSet<_> = ir.groups[group]
            .members
            .iter()
            .map(|member| declared(&member.ty))
            .collect();
        all.len() == 1 && !all.contains(&None)
    };
    let common = document
        .common
        .iter()
        .map(|name| key_of(name))
        .filter(is_common)
        .collect();
    Some(RootList {
        field: index,
        group: group.clone(),
        id: document.id.clone(),
        common,
    })
}

pub fn find_nested(ir: &Ir, overlay: &Overlay) -> Option<Nested> {
    let wanted = overlay.document.nested.as_ref()?;
    let field_of =
        |class: &Class, name: &String| Some(FieldRef::new(class, find_field(class, name)?));
    let mut owner = &ir.classes[&ir.root];
    let mut path: Vec<FieldRef> = Vec::new();
    for name in &wanted.path {
        let step = field_of(owner, name)?;
        owner = ir.class_of(&ir.field(&step).ty)?;
        path.push(step);
    }
    let lists: Vec<FieldRef> = wanted
        .lists
        .iter()
        .filter_map(|name| field_of(owner, name))
        .collect();
    (!lists.is_empty()).then_some(Nested { path, lists })
}

pub fn find_bare(ir: &Ir, overlay: &Overlay) -> Result<Option<Bare>> {
    let Some(wanted) = &overlay.document.bare else {
        return Ok(None);
    };
    let root = &ir.classes[&ir.root];
    let is_the_list = |field: &Field| field.routes[0].form.wrapper.as_ref() == Some(&wanted.list);
    match root.fields.iter().position(is_the_list) {
        Some(index) => Ok(Some(Bare {
            list: FieldRef::new(root, index),
            elements: wanted.elements.clone(),
        })),
        None => Err(Error::input(
            "the overlay",
            format!(
                "`bare` names the list `{}`, which `{}` does not have",
                wanted.list, ir.root_element
            ),
        )),
    }
}
