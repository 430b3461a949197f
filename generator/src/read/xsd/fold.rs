//! Makes one type of those that say the same. Streams 2.7 spells out six for each of its types.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::schema::{Complex, Particle, Schema, Simple, Term};

/// The new name of each type that goes.
type Renamed = BTreeMap<String, String>;

pub fn fold(schema: &mut Schema) {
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

/// The types that add nothing to a base that an element may have itself.
fn aliases(schema: &Schema) -> Renamed {
    let base_of = |name: &String| {
        let own = schema.complex.get(name)?;
        let base = own.base.as_ref()?;
        let inherited = schema.complex.get(base)?;
        let bare = Complex {
            base: own.base.clone(),
            is_mixed: own.is_mixed && inherited.is_mixed,
            ..Complex::default()
        };
        (*own == bare && !inherited.is_abstract).then_some(base)
    };
    let last_base =
        |name: &String| std::iter::successors(base_of(name), |base| base_of(base)).last();
    let names = schema.complex.keys();
    names
        .filter_map(|name| Some((name.clone(), last_base(name)?.clone())))
        .collect()
}

/// The restrictions of an element's text that are the same, or that restrict nothing.
fn equal_texts(schema: &Schema) -> Renamed {
    let texts: BTreeSet<String> = schema
        .complex
        .values()
        .filter_map(|own| own.text.clone())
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
        let Some(own) = schema.simple.get(name) else {
            continue;
        };
        let same = match firsts.iter().find(|(other, _)| *other == own) {
            Some((_, first)) => (*first).clone(),
            None => schema.resolve_alias(name),
        };
        if same == *name {
            firsts.push((own, name));
        } else {
            renamed.insert(name.clone(), same);
        }
    }
    renamed
}

/// Each set of equal types gets a name from what theirs end in, which a new member does not change.
fn equal_types(schema: &mut Schema) -> Renamed {
    let mut sets: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (name, own) in schema.complex.iter().filter(|(_, own)| own.base.is_some()) {
        sets.entry(format!("{own:?}"))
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
                .filter(|own| *own != name)
                .map(|own| (own, name.clone())),
        );
        schema.complex.insert(name, shared);
    }
    renamed
}

/// The last whole words that all the names have.
fn common_ending(names: &[String]) -> &str {
    let starts = names[0].match_indices(char::is_uppercase);
    let mut endings = starts.map(|(place, _)| &names[0][place..]);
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
    for own in schema.complex.values_mut() {
        for name in own.base.iter_mut().chain(&mut own.text) {
            follow(name, renamed);
        }
        if let Some(particle) = &mut own.particle {
            follow_in(particle, renamed);
        }
    }
    for own in schema.simple.values_mut() {
        if let Simple::Restriction { base, .. } = own {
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
