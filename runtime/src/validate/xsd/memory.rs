//! A cache of what has been worked out from the grammar, so that the next item need not do it
//! again.

use std::sync::Arc;

use foldhash::HashMap;

use crate::schema::xsd::{
    Attribute, Complex, Content, Global, Particle, Term, Use, Wildcard, in_release,
};
use crate::value::release_set::ReleaseSet;

/// A complex type in one release, with all that it inherits.
pub struct Flattened {
    pub attributes: Vec<&'static Attribute>,
    pub required: usize,
    pub any_attribute: Option<&'static Wildcard>,
    pub content: Option<&'static Content>,
}

/// A simple type, which has no attributes.
pub static SIMPLE: Flattened = Flattened {
    attributes: Vec::new(),
    required: 0,
    any_attribute: None,
    content: None,
};

impl Flattened {
    pub fn new(complex: &'static Complex, release: ReleaseSet) -> Self {
        let defined = |complex: &'static Complex| {
            Some((complex, in_release(complex.definitions, release).next()?))
        };
        let lineage = std::iter::successors(defined(complex), |(_, definition)| {
            defined(definition.base?)
        });
        let mut attributes: Vec<&Attribute> = Vec::new();
        for attribute in lineage
            .clone()
            .flat_map(|(complex, _)| in_release(complex.attributes, release))
        {
            if attributes.iter().all(|known| known.name != attribute.name) {
                attributes.push(attribute);
            }
        }
        attributes.retain(|attribute| attribute.usage != Use::Prohibited);
        let mut definitions = lineage.map(|(_, definition)| definition);
        Self {
            required: attributes
                .iter()
                .filter(|known| known.usage == Use::Required)
                .count(),
            attributes,
            any_attribute: definitions
                .clone()
                .find_map(|definition| definition.any_attribute.as_ref()),
            content: definitions.find_map(|definition| {
                Some(&definition.content).filter(|content| !matches!(content, Content::Inherited))
            }),
        }
    }
}

/// Where a content model has room for an element.
#[derive(Clone, Copy)]
pub struct Fit {
    /// The first element or wildcard of the model that accepts the element.
    pub particle: &'static Particle,
    /// The index of that particle among the model's elements and wildcards.
    pub leaf: usize,
    /// Whether no other particle accepts the element.
    pub is_sole: bool,
    /// The element's declaration, if the particle names a global one.
    pub global: Option<&'static Global>,
}

/// The address of a part of the grammar, and a release.
type Key = (usize, ReleaseSet);

/// The cache. It holds only names from the grammar, so an input cannot make it grow.
#[derive(Default)]
pub struct Memory {
    types: HashMap<Key, Arc<Flattened>>,
    /// For each content model, the fit of each element in the document's own namespace, by its
    /// name.
    fits: HashMap<Key, HashMap<Box<[u8]>, Fit>>,
}

fn address<T>(part: &'static T) -> usize {
    std::ptr::from_ref(part).addr()
}

impl Memory {
    pub fn flattened(&mut self, complex: &'static Complex, release: ReleaseSet) -> Arc<Flattened> {
        let entry = self.types.entry((address(complex), release));
        Arc::clone(entry.or_insert_with(|| Arc::new(Flattened::new(complex, release))))
    }

    pub fn fit(&self, model: &'static Particle, release: ReleaseSet, name: &[u8]) -> Option<Fit> {
        self.fits
            .get(&(address(model), release))?
            .get(name)
            .copied()
    }

    pub fn keep_fit(
        &mut self,
        model: &'static Particle,
        release: ReleaseSet,
        name: &[u8],
        fit: Fit,
    ) {
        if !matches!(fit.particle.term, Term::Any(_)) {
            let known = self.fits.entry((address(model), release)).or_default();
            known.insert(name.into(), fit);
        }
    }
}
