// needs: tool_access; life; edges; Asset.removed; CuttingToolLifeCycle.cutter_status: Vec<CutterStatus>
// needs: CuttingItem.cutter_status: Vec<CutterStatus>; CuttingItem.item_life: Vec<Life>; CuttingItem.measurements: Vec<ItemMeasurement>
// needs: CuttingToolLifeCycle.tool_life: Vec<Life>; Life.type: LifeType; CutterStatus::TaggedOut; CutterStatus::NotRegistered
//! Whether a tool is ready to cut, and if not, why.

use std::fmt;

use super::*;

/// Why a tool, or one of its items, should not cut.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    /// The tool has left its machine.
    Removed,
    /// Neither the tool nor any item has a status that could be read.
    NoStatus,
    /// It has a status that rules cutting out.
    Status(CutterStatus),
    /// A life of this type has reached its limit.
    LifeExpired(LifeType),
    /// This measurement is outside its limits.
    OutOfTolerance(&'static MeasurementInfo, Tolerance),
}

/// One thing that keeps a tool from cutting.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The indices of the item that it is on; `None` for the tool itself.
    pub item: Option<Indices>,
    /// What is wrong.
    pub reason: Reason,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.item.iter().try_for_each(|indices| write!(f, "item {indices}: "))?;
        match self.reason {
            Reason::Removed => f.write_str("removed"),
            Reason::NoStatus => f.write_str("no status"),
            Reason::Status(status) => write!(f, "{status}"),
            Reason::LifeExpired(kind) => write!(f, "{kind} life over"),
            Reason::OutOfTolerance(info, Tolerance::Below) => write!(f, "{} under minimum", info.name),
            Reason::OutOfTolerance(info, _) => write!(f, "{} over maximum", info.name),
        }
    }
}

fn reasons<'a>(
    statuses: &'a [CutterStatus],
    lives: &'a [Life],
    tolerances: impl Iterator<Item = (&'static MeasurementInfo, Tolerance)> + 'a,
) -> impl Iterator<Item = Reason> + 'a {
    use CutterStatus::{Broken, Expired, NotRegistered, TaggedOut, Unavailable, Unknown};
    let statuses = statuses
        .iter()
        .filter(|status| matches!(status, Broken | Expired | NotRegistered | TaggedOut | Unavailable | Unknown));
    let lives = lives.iter().filter(|life| life.state() == LifeState::Expired);
    let tolerances = tolerances.filter(|(_, tolerance)| tolerance.is_exceeded());
    (statuses.map(|status| Reason::Status(*status)))
        .chain(lives.map(|life| Reason::LifeExpired(life.r#type)))
        .chain(tolerances.map(|(info, tolerance)| Reason::OutOfTolerance(info, tolerance)))
}

impl CuttingTool {
    /// Everything that keeps the tool from cutting: on the assembly first, then on each item.
    ///
    /// ```
    /// let xml = r#"<CuttingTool toolId="D8"><CuttingToolLifeCycle><CutterStatus><Status>USED</Status></CutterStatus>
    ///   <CuttingItems count="1"><CuttingItem indices="2">
    ///     <ItemLife type="MINUTES" countDirection="UP" limit="90">95</ItemLife>
    ///   </CuttingItem></CuttingItems>
    /// </CuttingToolLifeCycle></CuttingTool>"#;
    /// let document = mtconnect_assets::read(xml.as_bytes())?.value;
    /// let tool = document.cutting_tools().next().unwrap();
    /// assert!(!tool.is_ready());
    /// assert_eq!(tool.obstacles()[0].to_string(), "item 2: MINUTES life over");
    /// # Ok::<(), mtconnect_assets::Error>(())
    /// ```
    pub fn obstacles(&self) -> Vec<Obstacle> {
        let has_status = self.life_cycle.iter().any(|own| !own.cutter_status.is_empty())
            || self.cutting_items().iter().any(|item| !item.cutter_status.is_empty());
        let general =
            [(self.removed == Some(true)).then_some(Reason::Removed), (!has_status).then_some(Reason::NoStatus)];
        let own = self.life_cycle.iter().flat_map(|own| {
            reasons(
                &own.cutter_status,
                &own.tool_life,
                own.measurements.iter().map(|measurement| (measurement.kind.info(), measurement.tolerance())),
            )
        });
        let items = self.cutting_items().iter().flat_map(|item| {
            let tolerances =
                item.measurements.iter().map(|measurement| (measurement.kind.info(), measurement.tolerance()));
            reasons(&item.cutter_status, &item.item_life, tolerances)
                .map(|reason| Obstacle { item: Some(item.indices.clone()), reason })
        });
        general.into_iter().flatten().chain(own).map(|reason| Obstacle { item: None, reason }).chain(items).collect()
    }

    /// Whether there are no [`obstacles`](Self::obstacles). A life at its warning is none.
    pub fn is_ready(&self) -> bool {
        self.obstacles().is_empty()
    }
}
