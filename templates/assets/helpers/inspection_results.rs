//! What a QIF document says of the parts that were inspected.

#![cfg_attr(false, needs("QifDocumentWrapper.qif_document: Element",))]

use std::collections::HashMap;

use super::{Element, QifDocumentWrapper};

/// The status of a part or a measurement that is good, and of one that is not.
const PASS: &str = "PASS";
const FAIL: &str = "FAIL";

/// One part in the results of an inspection. Each status is the one that the document states.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct InspectedPart {
    /// The serial number of the part.
    pub serial_number: Option<String>,
    /// The verdict on the whole part, such as `PASS`, `FAIL` or `REWORK`.
    pub status: Option<String>,
    /// The number of measurements of the part, whatever their status.
    pub measurements: usize,
    /// The characteristics that have a failing measurement, each once.
    pub failures: Vec<FailedCharacteristic>,
}

/// A characteristic, such as the diameter of one hole, that has failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FailedCharacteristic {
    /// The id of the characteristic's item.
    pub id: String,
    /// Whether the item is in another document. Its name is then not known.
    pub is_external: bool,
    /// The name of the item, which is often its number on the drawing.
    pub name: Option<String>,
    /// What was measured, such as `Diameter` or `Position`.
    pub kind: String,
    /// The values of the failing measurements, in the document's units.
    pub values: Vec<String>,
}

impl InspectedPart {
    /// Whether the verdict is `PASS`.
    pub fn has_passed(&self) -> bool {
        self.status.as_deref() == Some(PASS)
    }

    /// Whether the verdict is `FAIL`. A part with another verdict, or with none, has neither passed nor failed.
    pub fn has_failed(&self) -> bool {
        self.status.as_deref() == Some(FAIL)
    }
}

impl QifDocumentWrapper {
    /// Returns the parts that the document has results for, in QIF 2 or 3. No status is worked out from the values.
    ///
    /// ```
    /// let asset: mtconnect_assets::Asset = r#"<QIFDocumentWrapper assetId="report-1"><QIFDocument><Results>
    ///   <MeasurementResultsSet><MeasurementResults id="1">
    ///     <InspectionStatus><InspectionStatusEnum>FAIL</InspectionStatusEnum></InspectionStatus>
    ///   </MeasurementResults></MeasurementResultsSet>
    /// </Results></QIFDocument></QIFDocumentWrapper>"#.parse()?;
    /// assert!(asset.as_qif_document_wrapper().unwrap().inspected_parts()[0].has_failed());
    /// # Ok::<(), mtconnect_assets::Error>(())
    /// ```
    pub fn inspected_parts(&self) -> Vec<InspectedPart> {
        let outer = &self.qif_document;
        let root = children(outer, &["QIFDocument"]).next().unwrap_or(outer);
        let sets = children(root, &["Results", "MeasurementsResults"]).flat_map(|results| {
            // QIF 2.0 has no set around the parts.
            children(results, &["MeasurementResultsSet"]).chain([results])
        });
        let by_id = elements_by_id(root);
        sets.flat_map(|set| children(set, &["MeasurementResults"]))
            .map(|results| inspected_part(results, &by_id))
            .collect()
    }
}

fn children<'a>(parent: &'a Element, names: &'a [&str]) -> impl Iterator<Item = &'a Element> {
    parent
        .elements()
        .filter(|child| names.contains(&child.local_name()))
}

/// Returns the text of a child. In a document that came as JSON, that child may have become an attribute.
fn text_of(parent: &Element, name: &str) -> Option<String> {
    let child = parent.elements().find(|child| child.local_name() == name);
    let text = child
        .map(Element::text)
        .or(parent.attribute(name).map(Into::into))?;
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

fn elements_by_id(root: &Element) -> HashMap<String, &Element> {
    let mut by_id: HashMap<String, &Element> = HashMap::new();
    let mut pending: Vec<&Element> = vec![root];
    while let Some(element) = pending.pop() {
        by_id.extend(text_of(element, "id").map(|id| (id, element)));
        pending.extend(element.elements());
    }
    by_id
}

fn status_in(parent: &Element, wrapper: &str, standard: &str, other: &str) -> Option<String> {
    let status = parent
        .elements()
        .find(|child| child.local_name() == wrapper)?;
    text_of(status, standard).or_else(|| text_of(status, other))
}

fn inspected_part(results: &Element, by_id: &HashMap<String, &Element>) -> InspectedPart {
    let component = children(results, &["ActualComponentIds"])
        .next()
        .and_then(|ids| {
            let is_external = children(ids, &["Id"]).any(|id| id.attribute("xId").is_some());
            if is_external {
                None
            } else {
                by_id.get(&text_of(ids, "Id")?)
            }
        });
    let lists = children(results, &["MeasuredCharacteristics"]).flat_map(|measured| {
        children(
            measured,
            &["CharacteristicMeasurements", "CharacteristicActuals"],
        )
    });
    let measurements: Vec<&Element> = lists
        .flat_map(Element::elements)
        .filter(|measurement| kind_of(measurement).is_some())
        .collect();
    InspectedPart {
        serial_number: component.and_then(|component| text_of(component, "SerialNumber")),
        status: status_in(
            results,
            "InspectionStatus",
            "InspectionStatusEnum",
            "OtherInspectionStatus",
        ),
        measurements: measurements.len(),
        failures: failures(&measurements, by_id),
    }
}

/// Returns `Diameter` for a `DiameterCharacteristicMeasurement`, and `None` for an element that is no measurement.
fn kind_of(measurement: &Element) -> Option<&str> {
    let name = measurement.local_name();
    name.strip_suffix("CharacteristicMeasurement")
        .or(name.strip_suffix("CharacteristicActual"))
}

fn failures(
    measurements: &[&Element],
    by_id: &HashMap<String, &Element>,
) -> Vec<FailedCharacteristic> {
    let mut failures: Vec<FailedCharacteristic> = Vec::new();
    let mut indices: HashMap<(Option<String>, Option<&str>), usize> = HashMap::new();
    for measurement in measurements {
        if status_in(
            measurement,
            "Status",
            "CharacteristicStatusEnum",
            "OtherCharacteristicStatus",
        )
        .as_deref()
            != Some(FAIL)
        {
            continue;
        }
        // With an `xId`, the text is the id of the other document, and the attribute that of the item in it.
        let reference = text_of(measurement, "CharacteristicItemId");
        let external_id =
            children(measurement, &["CharacteristicItemId"]).find_map(|id| id.attribute("xId"));
        let index = *indices
            .entry((reference.clone(), external_id))
            .or_insert(failures.len());
        if index == failures.len() {
            let item = reference.as_ref().and_then(|id| by_id.get(id));
            failures.push(FailedCharacteristic {
                name: if external_id.is_some() {
                    None
                } else {
                    item.and_then(|item| text_of(item, "Name"))
                },
                id: external_id
                    .map(str::to_owned)
                    .or(reference)
                    .unwrap_or_default(),
                is_external: external_id.is_some(),
                kind: kind_of(measurement).unwrap_or_default().to_owned(),
                values: Vec::new(),
            });
        }
        failures[index].values.extend(text_of(measurement, "Value"));
    }
    failures
}
