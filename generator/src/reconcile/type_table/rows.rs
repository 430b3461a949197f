//! Builds a row of the type table for each literal of the reconciled enum of types.

use super::Facts;
use super::observed::Observed;
use super::shapes::shared;
use super::spelling::element_of;
use crate::ir::{Ir, Member, SubTypeRow, TypeRow, TypeTable};
use crate::overlay::ValueKind;

impl Facts<'_> {
    pub fn add_table(&self, ir: &mut Ir) {
        let catalog = self.catalog;
        let has_categories = ir.enumerations.contains_key(&catalog.category);
        let (Some(types), true) = (ir.enumerations.get(&catalog.types), has_categories) else {
            return;
        };
        let mut gaps: Vec<String> = Vec::new();
        let rows = types
            .literals
            .iter()
            .map(|literal| self.row(ir, literal, &mut gaps))
            .collect();
        ir.gaps.append(&mut gaps);
        ir.type_table = Some(TypeTable {
            categories: self
                .catalog
                .categories
                .iter()
                .map(|class| class.to_uppercase())
                .collect(),
            unavailable: self.catalog.unavailable.clone(),
            representations: Vec::new(),
            types: catalog.types.clone(),
            category: catalog.category.clone(),
            words: catalog.words.clone(),
            rows,
        });
    }

    fn row(&self, ir: &Ir, literal: &Member, gaps: &mut Vec<String>) -> TypeRow {
        let ty = literal.text.as_str();
        let modelled = self.modelled.get(ty);
        let observed: &[Observed] = self.observed.get(ty).map_or(&[], Vec::as_slice);
        let categories = &self.catalog.categories;
        let stated = literal
            .category
            .as_deref()
            .or(modelled.map(|modelled| modelled.category));
        let known = stated.or(observed.last().map(|element| element.category.as_str()));
        if known.is_none() {
            gaps.push(format!("{}.{ty} has no category", self.catalog.types));
        }
        let category = known
            .or(categories.last().map(String::as_str))
            .unwrap_or_default();
        let is_sample = categories
            .first()
            .is_some_and(|first| first.eq_ignore_ascii_case(category));
        let value = match modelled {
            Some(modelled) => modelled.value,
            None => observed.last().and_then(|element| element.value),
        };
        // A vendor's sample that takes any text is still read as a number where it is one.
        let is_vendors_sample = is_sample && literal.namespace.is_some();
        let value = value.filter(|kind| !is_vendors_sample || *kind != ValueKind::Text);
        let value = value.unwrap_or(if is_sample {
            ValueKind::Number
        } else {
            ValueKind::Text
        });
        let enum_of = |source: &str| {
            let name = shared(source);
            ir.vocabularies
                .iter()
                .find(|vocabulary| ir.enumerations[*vocabulary].source_name == name)
                .cloned()
        };
        let sub_type = |(name, vocabulary): (&&str, &Option<&str>)| SubTypeRow {
            name: (*name).to_owned(),
            vocabulary: vocabulary.and_then(enum_of),
        };
        let regular = element_of(ty, self.catalog);
        let mut spellings = observed.iter().map(|element| &element.element);
        let irregular = spellings.find(|spelt| **spelt != regular).cloned();
        let vendors = || {
            observed
                .iter()
                .filter_map(|element| element.vendors.as_ref())
        };
        // A vendor decides how its element is spelt, though an agent may write the regular name.
        let (element, misprint) = match irregular {
            Some(declared) if literal.namespace.is_some() => (declared, Some(regular)),
            misprint => (regular, misprint),
        };
        let vendors_sub_types = vendors()
            .rev()
            .find_map(|facts| facts.sub_types.as_ref())
            .map(|sub_types| {
                let row = |(name, _): &(String, Option<String>)| SubTypeRow {
                    name: name.clone(),
                    vocabulary: None,
                };
                sub_types.values.iter().map(row).collect()
            });
        TypeRow {
            element,
            misprint,
            vendors_attributes: vendors()
                .flat_map(|facts| facts.attributes.clone())
                .collect(),
            category: category.to_uppercase(),
            is_either: known.is_none()
                || observed
                    .iter()
                    .any(|element| !element.category.eq_ignore_ascii_case(category)),
            value,
            wider_in: observed
                .iter()
                .filter(|element| is_wider(element.value, value))
                .map(|element| element.release)
                .collect(),
            units: literal.units.clone().or(modelled
                .and_then(|modelled_type| modelled_type.units)
                .map(str::to_owned)),
            vocabulary: self.vocabulary(ty).and_then(|source| enum_of(&source)),
            sub_types: modelled
                .map(|modelled| modelled.sub_types.iter().map(sub_type).collect())
                .or(vendors_sub_types),
        }
    }
}

fn is_wider(stated: Option<ValueKind>, kind: ValueKind) -> bool {
    kind != ValueKind::Text
        && matches!(
            (stated, kind),
            (Some(ValueKind::Text), _) | (Some(ValueKind::Number), ValueKind::Integer)
        )
}
