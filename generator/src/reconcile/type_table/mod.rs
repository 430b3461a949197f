//! Builds the table of data item types, and the vocabularies, which are the enums of their values.
//! The SysML model gives each type's units, subtypes and values. The Streams XSDs add the types
//! that the model lacks.

mod modelled;
mod observed;
mod rows;
mod shapes;
mod spelling;
mod vendors;

use std::collections::BTreeMap;

use self::modelled::Modelled;
use self::observed::Observed;
use crate::model::{Design, Model, Timeline};
use crate::overlay::Catalog;
use crate::reconcile::context::Context;

/// What the sources say about the types. Each map's key is a type's name, such as `PATH_FEEDRATE`.
pub struct Facts<'a> {
    catalog: &'a Catalog,
    timeline: &'a Timeline,
    design: Option<&'a Design>,
    modelled: BTreeMap<String, Modelled<'a>>,
    /// Each type's element in each release's XSD, oldest release first.
    observed: BTreeMap<String, Vec<Observed>>,
}

impl<'a> Facts<'a> {
    pub fn new(model: &'a Model, catalog: &'a Catalog, context: Context<'a>) -> Self {
        let design = model.catalog.as_ref();
        Self {
            catalog,
            timeline: context.timeline,
            design,
            modelled: design
                .map(|design| modelled::types(design, catalog))
                .unwrap_or_default(),
            observed: observed::types(&model.observed, catalog, context),
        }
    }

    /// Returns the source's name for a type's vocabulary. An XSD supplies a vocabulary only for a
    /// type that the SysML model lacks, and only if it is the newest XSD with that type.
    fn vocabulary(&self, ty: &str) -> Option<String> {
        match self.modelled.get(ty) {
            Some(modelled) => modelled.vocabulary.map(str::to_owned),
            None => {
                let newest = self.observed.get(ty)?.last()?;
                (!newest.literals.is_empty()).then(|| format!("{}Enum", newest.declared_as))
            }
        }
    }
}
