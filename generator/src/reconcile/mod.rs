//! From the sources' facts and the overlay to one [`Api`].
//!
//! Each source is first put into the same terms, as shapes. Shapes that stand at the same place
//! in a document are unified, whatever their sources call them. The overlay then corrects the
//! result, and what follows from that is derived.

mod assemble;
mod checks;
mod derive;
mod docs;
mod from_sysml;
mod from_xsd;
mod layouts;
mod packages;
mod patches;
mod shape;
mod unify;
mod units;
mod xsd_slots;
mod xsd_values;

use std::collections::BTreeSet;

pub use shape::key_of;

use crate::api::{Api, Stream, Type};
use crate::error::{Error, Result};
use crate::model::{Model, Timeline};
use crate::overlay::{Origin, Overlay};
use shape::Shapes;

/// What every step needs to know.
#[derive(Clone, Copy)]
struct Context<'a> {
    overlay: &'a Overlay,
    timeline: &'a Timeline,
    /// The model has all the sources that the project's overlay was written for.
    is_complete: bool,
}

impl Context<'_> {
    /// Whether the entry must apply in full. With only some of the sources, a standard one keeps what part applies.
    fn is_strict(self, origin: &Origin) -> bool {
        self.is_complete || origin.is_users
    }

    /// An entry has matched nothing, which is an error if it should have applied.
    fn unmatched(self, origin: &Origin, subject: &str, known: Vec<String>) -> Result<()> {
        if !self.is_strict(origin) {
            return Ok(());
        }
        let last = subject.rsplit(['.', '/']).next().unwrap_or(subject);
        let hint = mtconnect_runtime::codegen::suggest(last, known.iter().map(String::as_str).collect())
            .map(|hint| format!("; {hint}"));
        Err(Error::input(
            &origin.place,
            format!("`{subject}` matches nothing in the model{}", hint.unwrap_or_default()),
        ))
    }
}

/// `reserved` are the names that no generated type may have.
pub fn reconcile(model: &Model, overlay: &Overlay, reserved: &BTreeSet<String>) -> Result<Api> {
    run(model, overlay, reserved, |api, context| {
        patches::apply(api, context)?;
        packages::prune(api);
        derive::derive(api)?;
        api.stream = find_stream(api, context.overlay);
        layouts::arrange(api);
        checks::compile(api, context)?;
        units::compile(api, context)?;
        packages::assign(api, context)?;
        docs::document(api, &model.prose, context)
    })
}

/// The types with what each source claims, before the overlay corrects any of it.
pub fn unpatched(model: &Model, overlay: &Overlay, reserved: &BTreeSet<String>) -> Result<Api> {
    run(model, overlay, reserved, |_, _| Ok(()))
}

fn run(
    model: &Model,
    overlay: &Overlay,
    reserved: &BTreeSet<String>,
    finish: impl FnOnce(&mut Api, Context<'_>) -> Result<()>,
) -> Result<Api> {
    let timeline = Timeline::new(model.releases()).map_err(|cause| Error::input("the sources", cause))?;
    let context = Context { overlay, timeline: &timeline, is_complete: overlay.is_covered_by(model) };
    let mut api = describe_document(model, context)?;
    let for_other_document = (api.root_element != overlay.document.root).then(|| overlay.without_standard_entries());
    let context = Context { overlay: for_other_document.as_ref().unwrap_or(overlay), ..context };
    let mut shapes = Shapes::default();
    let mut roots: Vec<usize> =
        model.design.iter().map(|design| from_sysml::add(design, context, &mut shapes)).collect();
    for (release, schema) in &model.schemas {
        roots.push(from_xsd::add(schema, timeline.only(*release), context, &mut shapes));
    }
    let sets = unify::unify(&mut shapes, &roots, context)?;
    assemble::assemble(&mut api, &shapes, &sets, roots[0], reserved, context)?;
    finish(&mut api, context)?;
    Ok(api)
}

fn describe_document(model: &Model, context: Context<'_>) -> Result<Api> {
    let (document, releases) = (&context.overlay.document, context.timeline.releases());
    let design_root = model.design.iter().map(|design| &design.classes[&design.root].name);
    let roots: BTreeSet<&String> = model.schemas.values().map(|schema| &schema.root).chain(design_root).collect();
    let [root] = roots.iter().collect::<Vec<_>>()[..] else {
        let names: Vec<String> = roots.iter().map(|root| format!("`{root}`")).collect();
        return Err(Error::input(
            "the sources",
            format!(
                "they describe different documents, {}; a vendor's schema must import an official one",
                names.join(" and ")
            ),
        ));
    };
    let own_stem = if **root == document.root { document.namespace.clone() } else { format!("urn:{root}:") };
    let namespaces: Vec<String> = releases
        .iter()
        .map(|release| {
            model.schemas.get(release).map_or_else(|| format!("{own_stem}{release}"), |schema| schema.namespace.clone())
        })
        .collect();
    let stems: BTreeSet<Option<&str>> = releases
        .iter()
        .zip(&namespaces)
        .map(|(release, namespace)| namespace.strip_suffix(&release.to_string()))
        .collect();
    let prefixes = model.schemas.values().flat_map(|schema| schema.prefixes.clone());
    Ok(Api {
        timeline: context.timeline.clone(),
        stem: stems.first().filter(|_| stems.len() == 1).and_then(|stem| stem.map(str::to_owned)),
        prefixes: context.overlay.namespaces.clone().into_iter().chain(prefixes).collect(),
        root_element: (*root).clone(),
        namespaces,
        ..Api::default()
    })
}

fn find_stream(api: &Api, overlay: &Overlay) -> Option<Stream> {
    let document = &overlay.document;
    let fields = &api.classes[&api.root].fields;
    let index = fields.iter().position(|field| {
        api.root_element == document.root && field.routes[0].form.wrapper.as_ref() == Some(&document.stream)
    })?;
    let Type::Group(group) = &fields[index].ty else { return None };
    let is_common = |key: &String| {
        let declared = |ty: &Type| {
            api.class_of(ty)?
                .fields
                .iter()
                .find(|field| field.key == *key && !field.is_essential && !field.is_collection())
                .map(|field| (&field.ty, &field.label.name))
        };
        let all: BTreeSet<_> = api.groups[group].members.iter().map(|member| declared(&member.ty)).collect();
        all.len() == 1 && !all.contains(&None)
    };
    let common = document.common.iter().map(|name| key_of(name)).filter(is_common).collect();
    Some(Stream {
        field: index,
        group: group.clone(),
        id: document.id.clone(),
        common,
        json_header_flags: document.json_header_flags.clone(),
    })
}
