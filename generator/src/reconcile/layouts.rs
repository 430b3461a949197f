//! The order and the forms in which each release writes a class.

use crate::api::{Api, Class, Layout, Position, Source, Step};
use crate::model::ReleaseSet;

pub fn arrange(api: &mut Api) {
    for class in api.classes.values_mut() {
        class.layouts = layouts(class);
    }
}

/// Attributes with one form need no place.
fn needs_step(class: &Class, field: usize) -> bool {
    let routes = &class.fields[field].routes;
    routes.len() > 1 || routes[0].form.position == Position::Element
}

fn layouts(class: &Class) -> Vec<Layout> {
    let xsd_views = class.views.iter().enumerate().filter(|(_, view)| view.source == Some(Source::Xsd));
    let stated: Vec<(usize, Vec<Step>)> = xsd_views.map(|(index, _)| (index, stated_steps(class, index))).collect();
    let complete: Vec<(usize, Vec<Step>)> =
        stated.iter().map(|(view, steps)| (*view, complete(class, *view, steps, &stated))).collect();
    let mut layouts: Vec<Layout> = Vec::new();
    for (index, steps) in &complete {
        let view = &class.views[*index];
        let is_shared =
            complete.iter().all(|(other, own)| class.views[*other].releases != view.releases || own == steps);
        let parents: Vec<Option<String>> =
            if is_shared { vec![None] } else { view.parents.iter().cloned().map(Some).collect() };
        for parent in parents {
            match layouts.iter_mut().find(|layout| layout.parent == parent && layout.steps == *steps) {
                Some(layout) => layout.releases |= view.releases,
                None => layouts.push(Layout { releases: view.releases, parent, steps: steps.clone() }),
            }
        }
    }
    let says_nothing =
        |layout: &Layout| layout.steps.iter().all(|(field, route, rank)| field.is_some() && *route == 0 && *rank == 0);
    if layouts.iter().all(says_nothing) { Vec::new() } else { layouts }
}

/// What the view's XSD says, in its order.
fn stated_steps(class: &Class, view: usize) -> Vec<Step> {
    let mut steps: Vec<(usize, Step)> = Vec::new();
    for (index, field) in class.fields.iter().enumerate().filter(|(index, _)| needs_step(class, *index)) {
        if let Some(claim) = field.claims.iter().find(|claim| claim.view == view) {
            steps.push((
                claim.index,
                (Some(index), field.routes.iter().position(|route| route.form == claim.form).unwrap_or(0), claim.rank),
            ));
        }
    }
    steps.extend(class.views[view].extensions_before.map(|index| (index, (None, 0, 0))));
    steps.sort_by_key(|(index, (field, ..))| (*index, field.is_some()));
    // The rank of a child that has no ranked sibling orders nothing.
    let is_ranked = steps.iter().filter(|(_, (.., rank))| *rank > 0).count() > 1;
    steps.into_iter().map(|(_, (field, route, rank))| (field, route, if is_ranked { rank } else { 0 })).collect()
}

/// Adds the fields that the view's XSD lacks, each where the nearest release that has it puts it.
fn complete(class: &Class, view: usize, stated: &[Step], all: &[(usize, Vec<Step>)]) -> Vec<Step> {
    let release: ReleaseSet = class.views[view].releases;
    let age = |set: ReleaseSet| set.places().next().unwrap_or(ReleaseSet::CAPACITY);
    let mut steps = stated.to_vec();
    for field in (0..class.fields.len())
        .filter(|field| needs_step(class, *field) && stated.iter().all(|(own, ..)| *own != Some(*field)))
    {
        let having = all.iter().filter_map(|(other, steps)| {
            Some((*other, &steps[steps.iter().position(|(own, ..)| *own == Some(field))?..]))
        });
        let nearest = having.min_by_key(|(other, _)| age(class.views[*other].releases).abs_diff(age(release)));
        let place = nearest
            .and_then(|(_, rest)| rest.iter().find_map(|(next, ..)| steps.iter().position(|(own, ..)| own == next)));
        let route = class.fields[field].routes.iter().position(|route| route.releases.meets(release)).unwrap_or(0);
        steps.insert(place.unwrap_or(steps.len()), (Some(field), route, 0));
    }
    steps
}
