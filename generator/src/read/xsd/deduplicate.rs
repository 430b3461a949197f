//! Merges types that are equal into one. The Streams XSD of 2.7 declares six types for each type of
//! observation, and most of them are equal.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::schema::{Complex, Particle, Schema, Simple, Term};

/// Maps the name of each type that is removed to the name of the type that replaces it.
type Renamed = BTreeMap<String, String>;

pub fn deduplicate(schema: &mut Schema) {
    loop {
        let mut renamed = aliases(schema);
        if renamed.is_empty() {
            renamed = equal_texts(schema);
        }
        if renamed.is_empty() {
            renamed = equal_types(schema);
        }
        if renamed.is_empty() {
            return;
        }
        rename(schema, &renamed);
    }
}

/// Finds the types that add nothing to their base, where that base is not abstract.
fn aliases(schema: &Schema) -> Renamed {
    let base_of = |name: &String| {
        let complex = schema.complex.get(name)?;
        let base = complex.base.as_ref()?;
        let inherited = schema.complex.get(base)?;
        let bare = Complex {
            base: complex.base.clone(),
            is_mixed: complex.is_mixed && inherited.is_mixed,
            ..Complex::default()
        };
        (*complex == bare && !inherited.is_abstract).then_some(base)
    };
    let last_base =
        |name: &String| std::iter::successors(base_of(name), |base| base_of(base)).last();
    let names = schema.complex.keys();
    names
        .filter_map(|name| Some((name.clone(), last_base(name)?.clone())))
        .collect()
}

/// Finds the inline restrictions of an element's text that equal an earlier one, or that restrict
/// nothing.
fn equal_texts(schema: &Schema) -> Renamed {
    let texts: BTreeSet<String> = schema
        .complex
        .values()
        .filter_map(|complex| complex.text.clone())
        .collect();
    let is_inline = |name: &&String| {
        let stem = name.strip_suffix("Value").unwrap_or_default();
        schema
            .complex
            .get(stem)
            .is_some_and(|owner| owner.text.as_ref() == Some(name))
    };
    let inline: Vec<&String> = texts.iter().filter(is_inline).collect();
    let mut renamed = Renamed::new();
    let mut firsts: Vec<(&Simple, &String)> = Vec::new();
    for name in inline {
        let Some(simple) = schema.simple.get(name) else {
            continue;
        };
        let same = match firsts.iter().find(|(other, _)| *other == simple) {
            Some((_, first)) => (*first).clone(),
            None => schema.resolve_alias(name),
        };
        if same == *name {
            firsts.push((simple, name));
        } else {
            renamed.insert(name.clone(), same);
        }
    }
    renamed
}

/// Finds the sets of equal complex types. Each set is named after the common ending of its names,
/// so that its name stays the same when a release adds a member.
fn equal_types(schema: &mut Schema) -> Renamed {
    let mut sets: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (name, complex) in schema
        .complex
        .iter()
        .filter(|(_, complex)| complex.base.is_some())
    {
        sets.entry(format!("{complex:?}"))
            .or_default()
            .push(name.clone());
    }
    let mut sets: Vec<Vec<String>> = sets.into_values().filter(|set| set.len() > 1).collect();
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let mut renamed = Renamed::new();
    for set in sets {
        let shared = schema.complex[&set[0]].clone();
        let ending = Some(common_ending(&set)).filter(|ending| ending.len() > "Type".len());
        let general = format!(
            "Any{}",
            ending.or(shared.base.as_deref()).unwrap_or_default()
        );
        let is_free =
            !schema.complex.contains_key(&general) && !schema.simple.contains_key(&general);
        let name = if is_free && !general.contains(':') {
            general
        } else {
            set[0].clone()
        };
        renamed.extend(
            set.into_iter()
                .filter(|member| *member != name)
                .map(|member| (member, name.clone())),
        );
        schema.complex.insert(name, shared);
    }
    renamed
}

/// Returns the longest run of whole words that all the names end in.
fn common_ending(names: &[String]) -> &str {
    let starts = names[0].match_indices(char::is_uppercase);
    let mut endings = starts.map(|(offset, _)| &names[0][offset..]);
    endings
        .find(|ending| names.iter().all(|name| name.ends_with(ending)))
        .unwrap_or_default()
}

fn rename(schema: &mut Schema, renamed: &Renamed) {
    schema.complex.retain(|name, _| !renamed.contains_key(name));
    schema.simple.retain(|name, _| !renamed.contains_key(name));
    for global in schema.elements.values_mut() {
        follow(&mut global.ty, renamed);
    }
    for complex in schema.complex.values_mut() {
        for name in complex.base.iter_mut().chain(&mut complex.text) {
            follow(name, renamed);
        }
        if let Some(particle) = &mut complex.particle {
            follow_in(particle, renamed);
        }
    }
    for simple in schema.simple.values_mut() {
        if let Simple::Restriction { base, .. } = simple {
            follow(base, renamed);
        }
    }
}

fn follow(name: &mut String, renamed: &Renamed) {
    while let Some(new) = renamed.get(name) {
        name.clone_from(new);
    }
}

fn follow_in(particle: &mut Particle, renamed: &Renamed) {
    match &mut particle.term {
        Term::Element { ty, .. } => follow(ty, renamed),
        Term::Group(_, parts) => parts.iter_mut().for_each(|part| follow_in(part, renamed)),
        Term::Global(_) | Term::Any(_) => {}
    }
}
