//! The type table and the vocabularies. The SysML model ties each type to its units, subtypes and
//! values, and the XSDs of observations know the types that it lacks.

mod modelled;
mod observed;
mod rows;
mod shapes;
mod spelling;

use std::collections::BTreeMap;

use self::modelled::Modelled;
use self::observed::Observed;
use crate::model::{Design, Model, Timeline};
use crate::overlay::Catalog;

/// What the sources say of the types, each by its name, such as `PATH_FEEDRATE`.
pub struct Facts<'a> {
    catalog: &'a Catalog,
    timeline: &'a Timeline,
    design: Option<&'a Design>,
    modelled: BTreeMap<String, Modelled<'a>>,
    /// Oldest release first.
    observed: BTreeMap<String, Vec<Observed>>,
}

impl<'a> Facts<'a> {
    pub fn new(model: &'a Model, catalog: &'a Catalog, timeline: &'a Timeline) -> Self {
        let design = model.catalog.as_ref();
        Self {
            catalog,
            timeline,
            design,
            modelled: design
                .map(|design| modelled::types(design, catalog))
                .unwrap_or_default(),
            observed: observed::types(&model.observed, catalog, timeline),
        }
    }

    /// The source's name for the type's own vocabulary. An XSD gives one only to a type that the
    /// model lacks, and only if it is the newest with that type.
    fn vocabulary(&self, ty: &str) -> Option<String> {
        match self.modelled.get(ty) {
            Some(modelled) => modelled.vocabulary.map(str::to_owned),
            None => {
                let newest = self.observed.get(ty)?.last()?;
                (!newest.literals.is_empty()).then(|| format!("{}Enum", newest.element))
            }
        }
    }
}
