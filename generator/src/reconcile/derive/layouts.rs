//! Works out the order and the forms in which each release writes a class.

use crate::ir::{Class, Field, Ir, Layout, Position, Source, SourceView, Step};
use crate::model::ReleaseSet;

/// The order of a class's fields according to one XSD.
struct Order<'a> {
    view: &'a SourceView,
    steps: Vec<Step>,
}

pub fn arrange(ir: &mut Ir) {
    for class in ir.classes.values_mut() {
        class.layouts = layouts(class);
    }
}

/// Whether a field must be listed in a layout. An attribute with a single form need not be.
fn needs_step(field: &Field) -> bool {
    field.routes.len() > 1 || field.routes[0].form.position == Position::Element
}

fn layouts(class: &Class) -> Vec<Layout> {
    let xsd_views =
        (0..class.views.len()).filter(|view| class.views[*view].source == Some(Source::Xsd));
    let stated: Vec<Order<'_>> = xsd_views.map(|view| stated_order(class, view)).collect();
    let orders: Vec<Order<'_>> = stated
        .iter()
        .map(|order| completed(class, order, &stated))
        .collect();
    let mut layouts: Vec<Layout> = Vec::new();
    for Order { view, steps } in &orders {
        let mut of_same_release = orders
            .iter()
            .filter(|other| other.view.releases == view.releases);
        let parents: Vec<Option<String>> = if of_same_release.all(|other| other.steps == *steps) {
            vec![None]
        } else {
            view.parents.iter().cloned().map(Some).collect()
        };
        for parent in parents {
            match layouts
                .iter_mut()
                .find(|layout| layout.parent == parent && layout.steps == *steps)
            {
                Some(layout) => layout.releases |= view.releases,
                None => layouts.push(Layout {
                    releases: view.releases,
                    parent,
                    steps: steps.clone(),
                }),
            }
        }
    }
    let is_default = |step: &Step| step.field.is_some() && step.route == 0 && !step.is_ordered();
    if layouts
        .iter()
        .flat_map(|layout| &layout.steps)
        .all(is_default)
    {
        layouts.clear();
    }
    layouts
}

/// Returns the order that the view's XSD states.
fn stated_order(class: &Class, view: usize) -> Order<'_> {
    // Each step with its position in the XSD.
    let mut placed: Vec<(usize, Step)> = Vec::new();
    for (index, field) in class
        .fields
        .iter()
        .enumerate()
        .filter(|(_, field)| needs_step(field))
    {
        if let Some(claim) = field.claims.iter().find(|claim| claim.view == view) {
            let route = field
                .routes
                .iter()
                .position(|route| route.form == claim.form)
                .unwrap_or(0);
            placed.push((
                claim.index,
                Step {
                    field: Some(index),
                    route,
                    rank: claim.rank,
                },
            ));
        }
    }
    let view = &class.views[view];
    if let Some(position) = view.extensions_before {
        placed.push((position, Step::EXTENSIONS));
    }
    placed.sort_by_key(|(position, step)| (*position, step.field.is_some()));
    let mut steps: Vec<Step> = placed.into_iter().map(|(_, step)| step).collect();
    // If only one child has a rank, there is no order to check.
    if steps.iter().filter(|step| step.is_ordered()).count() == 1 {
        for step in &mut steps {
            step.rank = 0;
        }
    }
    Order { view, steps }
}

/// Adds the fields that the view's XSD lacks. Each is put where the nearest release that has it
/// puts it.
fn completed<'a>(class: &Class, stated: &Order<'a>, all: &[Order<'_>]) -> Order<'a> {
    let release = stated.view.releases;
    let mut steps = stated.steps.clone();
    for (index, field) in class.fields.iter().enumerate() {
        if !needs_step(field) || stated.has(index) {
            continue;
        }
        let having = all.iter().filter(|other| other.has(index));
        let nearest = having.min_by_key(|other| distance(other.view.releases, release));
        let position = nearest.and_then(|nearest| nearest.position_among(index, &steps));
        let route = field
            .routes
            .iter()
            .position(|route| route.releases.meets(release))
            .unwrap_or(0);
        steps.insert(
            position.unwrap_or(steps.len()),
            Step {
                field: Some(index),
                route,
                rank: 0,
            },
        );
    }
    Order {
        view: stated.view,
        steps,
    }
}

/// Returns the number of releases between the first release of `a` and the first release of `b`.
fn distance(a: ReleaseSet, b: ReleaseSet) -> usize {
    let beginning = |set: ReleaseSet| set.indices().next().unwrap_or(ReleaseSet::CAPACITY);
    beginning(a).abs_diff(beginning(b))
}

impl Order<'_> {
    fn has(&self, field: usize) -> bool {
        self.steps.iter().any(|step| step.field == Some(field))
    }

    /// Finds the first step that follows the field in this order and is also in `others`, and
    /// returns its index in `others`.
    fn position_among(&self, field: usize, others: &[Step]) -> Option<usize> {
        let mut following = self
            .steps
            .iter()
            .skip_while(|step| step.field != Some(field));
        following.find_map(|next| others.iter().position(|other| other.field == next.field))
    }
}
