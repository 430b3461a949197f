//! Rewrites the parts of a device that a later release spells differently, and that mean the same.

#![cfg_attr(
    false,
    needs(
        "Document.devices: Vec<Component>",
        "Component.components: Vec<Component>",
        "Component.references: Vec<Reference>",
        "Component.configuration: Option<Configuration>",
        "Component.compositions: Vec<Composition>",
        "Composition.configuration: Option<Configuration>",
        "Configuration.relationships: Vec<Relationship>",
        "Relationship::AssetRelationship",
        "Relationship::ComponentRelationship",
        "Relationship::DeviceRelationship",
        "AssetRelationship.criticality: Option<Criticality>",
        "ComponentRelationship.criticality: Option<Criticality>",
        "DeviceRelationship.criticality: Option<Criticality>",
        "Criticality::NonCritical",
        "Criticality::Noncritical",
        "Reference.data_item_id: Option<String>",
        "Reference.id_ref: Option<String>",
        "ReferenceKind::Reference",
        "ReferenceKind::DataItemRef",
    )
)]

use mtconnect_runtime::support::DocumentHooks;

use super::{Component, Criticality, Document, Reference, ReferenceKind, Relationship, Release};

/// The two spellings of one criticality. The reference agent knows only the first, in any release.
const NOT_CRITICAL: [Criticality; 2] = [Criticality::NonCritical, Criticality::Noncritical];

/// Calls `change` on each component of the document, at any depth.
fn change_components(document: &mut Document, change: impl Fn(&mut Component)) {
    let mut unvisited: Vec<&mut Component> = document.devices.iter_mut().collect();
    while let Some(component) = unvisited.pop() {
        change(component);
        unvisited.extend(&mut component.components);
    }
}

/// Gives each relationship of a component and its compositions that is not critical the `spelling`.
fn respell_criticality(component: &mut Component, spelling: Criticality) {
    let of_compositions = component
        .compositions
        .iter_mut()
        .flat_map(|composition| &mut composition.configuration);
    let configurations = component.configuration.iter_mut().chain(of_compositions);
    for relationship in configurations.flat_map(|configuration| &mut configuration.relationships) {
        #[allow(
            unreachable_patterns,
            reason = "a vendor's schema may add relationships"
        )]
        let criticality = match relationship {
            Relationship::AssetRelationship(asset) => &mut asset.criticality,
            Relationship::ComponentRelationship(component) => &mut component.criticality,
            Relationship::DeviceRelationship(device) => &mut device.criticality,
            _ => continue,
        };
        if criticality.is_some_and(|stated| NOT_CRITICAL.contains(&stated)) {
            *criticality = Some(spelling);
        }
    }
}

/// Turns `<Reference dataItemId>` into `<DataItemRef idRef>` or the reverse, if the release has only the
/// other.
fn reform_reference(reference: &mut Reference, release: Release) {
    let other_kind = match reference.kind {
        ReferenceKind::Reference => ReferenceKind::DataItemRef,
        ReferenceKind::DataItemRef => ReferenceKind::Reference,
        _ => return,
    };
    if !reference.kind.releases().contains(release) && other_kind.releases().contains(release) {
        reference.kind = other_kind;
        std::mem::swap(&mut reference.data_item_id, &mut reference.id_ref);
    }
}

impl DocumentHooks for Document {
    fn in_forms_of(&self, release: Release) -> Option<Self> {
        let spelling = NOT_CRITICAL
            .into_iter()
            .find(|spelling| spelling.releases().contains(release));
        let mut document = self.clone();
        change_components(&mut document, |component| {
            if let Some(spelling) = spelling {
                respell_criticality(component, spelling);
            }
            for reference in &mut component.references {
                reform_reference(reference, release);
            }
        });
        Some(document)
    }

    fn in_forms_of_agent(&self) -> Option<Self> {
        let mut document = self.clone();
        change_components(&mut document, |component| {
            respell_criticality(component, NOT_CRITICAL[0])
        });
        Some(document)
    }
}
