//! Reading a whole document while keeping only a little of each observation.

#![cfg_attr(false, needs("unreadable",))]

use std::io::Read;

use mtconnect_runtime::Reader;

use super::{Category, Document, Error, Finding, Observation, Parsed, ReadOptions};

/// The result of [`read_reduced`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ReducedDocument<T> {
    /// The document, with only those observations that [`Document::unreadable`] needs in order to be
    /// complete.
    pub document: Document,
    /// One list for each [`ComponentStream`](super::ComponentStream) of the document, in its order.
    /// The list has a value for each sample, then for each event, then for each condition.
    pub by_component: Vec<Vec<T>>,
}

/// What is kept of one observation until the document is complete.
struct Kept<T> {
    value: T,
    category: Category,
    /// A copy of an observation that is in the wrong list, or that may hold an unreadable one.
    suspect: Option<Box<Observation>>,
}

/// Reads a document whole, and keeps of each observation only what `reduce` makes of it. That takes
/// less memory than [`read`](super::read), and lets you sort all observations by sequence.
///
/// `reduce` also gets the findings that have come up since the observation before. The other findings
/// come with the result.
///
/// ```
/// use mtconnect_assets::{ReadOptions, streams};
///
/// let xml = r#"<MTConnectStreams><Streams><DeviceStream name="mill" uuid="m-1">
///   <ComponentStream component="Path" componentId="p"><Events>
///     <Execution dataItemId="run" sequence="7" timestamp="2026-03-01T08:00:00Z">ACTIVE</Execution>
///   </Events></ComponentStream>
/// </DeviceStream></Streams></MTConnectStreams>"#;
/// let parsed = streams::read_reduced(xml.as_bytes(), &ReadOptions::new(), |observation, _| {
///     observation.sequence
/// })?;
/// assert_eq!(parsed.value.by_component, [[7]]);
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
///
/// # Errors
///
/// As for [`read`](super::read).
pub fn read_reduced<T>(
    input: impl Read,
    options: &ReadOptions,
    mut reduce: impl FnMut(Observation, Vec<Finding>) -> T,
) -> Result<Parsed<ReducedDocument<T>>, Error> {
    let mut keep = |observation: Observation, findings: Vec<Finding>| {
        let is_suspect =
            observation.is_misplaced() || observation.extras.elements().next().is_some();
        Kept {
            category: observation.category,
            suspect: is_suspect.then(|| Box::new(observation.clone())),
            value: reduce(observation, findings),
        }
    };
    let (mut parsed, lists) =
        Reader::<_, Document>::whole(input, options)?.reduce_by_owner(&mut keep)?;
    let components = parsed
        .value
        .devices
        .iter_mut()
        .flat_map(|device| &mut device.components);
    let mut by_component: Vec<Vec<T>> = Vec::new();
    for (component, mut list) in components.zip(lists) {
        // An observation that JSON gives as XML text is read with its component, and not on its own.
        for remaining in [
            &mut component.samples,
            &mut component.events,
            &mut component.conditions,
        ] {
            list.extend(
                remaining
                    .drain(..)
                    .map(|observation| keep(observation, Vec::new())),
            );
        }
        list.sort_by_key(|kept| match kept.category {
            Category::Sample => 0,
            Category::Event => 1,
            Category::Condition => 2,
        });
        for suspect in list.iter_mut().filter_map(|kept| kept.suspect.take()) {
            component.push(*suspect);
        }
        by_component.push(list.into_iter().map(|kept| kept.value).collect());
    }
    Ok(parsed.map(|document| ReducedDocument {
        document,
        by_component,
    }))
}
