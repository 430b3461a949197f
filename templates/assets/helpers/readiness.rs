//! Whether a tool is ready to cut, and if not, why.

#![cfg_attr(
    false,
    needs(
        "unreadable",
        "Asset.removed",
        "CuttingToolLifeCycle.cutter_status: Vec<CutterStatus>",
        "CuttingItem.cutter_status: Vec<CutterStatus>",
        "CuttingToolLifeCycle.location: Option<Location>",
        "Life.type: LifeType",
        "CutterStatus::TaggedOut",
        "CutterStatus::NotRegistered",
    )
)]

use std::fmt;

use super::unreadable::{ARCHETYPE_NOTE, TOO_LARGE, is_for_spent_tools, raw_parts};
use super::{
    CutterStatus, CuttingItem, CuttingTool, Indices, Life, LifeState, LifeType, Location,
    LocationType, MeasurementInfo, Tolerance, UnreadablePart, rt,
};

/// A reason why a tool, or one of its cutting items, should not cut.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Reason {
    /// The tool has left its machine.
    Removed,
    /// Neither the tool nor any item has a status that could be read.
    NoStatus,
    /// The tool or item has a status that rules out cutting, such as `BROKEN`.
    Status(CutterStatus),
    /// A life of this type has reached its limit.
    LifeExpired(LifeType),
    /// This measurement is outside its limits.
    OutOfTolerance(
        #[cfg_attr(feature = "serde", serde(with = "by_scope_and_name"))] &'static MeasurementInfo,
        Tolerance,
    ),
    /// The tool is in a location for spent tools.
    Location(LocationType),
    /// This part of the tool could not be read, and it may be what forbids cutting.
    Unreadable(UnreadablePart),
    /// Resolving the tool against its archetype would exceed the limit of an `ArchetypeIndex`.
    ArchetypeTooLarge,
    /// The tool may have left its machine without notice. The text says why that cannot be ruled out.
    MayBeGone(String),
}

/// The key of the note on a tool that may have left its machine.
const GONE_NOTE: &str = "may be gone";

/// A measurement is serialised as its scope and its name, by which it is found in the table again.
#[cfg(feature = "serde")]
mod by_scope_and_name {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    use super::super::{MeasurementInfo, Scope, measurements};

    pub fn serialize<S: Serializer>(
        info: &MeasurementInfo,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        (info.scope, info.name).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<&'static MeasurementInfo, D::Error> {
        let (scope, name): (Scope, String) = Deserialize::deserialize(deserializer)?;
        let unknown = || de::Error::custom(format!("`{name}` is no measurement of the {scope}"));
        measurements::by_name(scope, &name).ok_or_else(unknown)
    }
}

/// One thing that keeps a tool from cutting.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Obstacle {
    /// The indices of the cutting item that has the obstacle, or `None` if the tool itself has it.
    pub item: Option<Indices>,
    /// What is wrong.
    pub reason: Reason,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Removed => f.write_str("removed"),
            Self::NoStatus => f.write_str("no status"),
            Self::Status(status) => write!(f, "{status}"),
            Self::LifeExpired(kind) => write!(f, "{kind} life over"),
            Self::OutOfTolerance(info, tolerance) => write!(f, "{} {tolerance}", info.name),
            Self::Location(kind) => write!(f, "in {kind}"),
            Self::Unreadable(part) => write!(f, "unreadable {part}"),
            Self::ArchetypeTooLarge => f.write_str("archetype over the size limit"),
            Self::MayBeGone(why) => write!(f, "may be gone: {why}"),
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(indices) = &self.item {
            write!(f, "item {indices}: ")?;
        }
        self.reason.fmt(f)
    }
}

/// The reasons found on the assembly or on one item, without repeats.
#[derive(Default)]
struct Reasons(Vec<Reason>);

impl Reasons {
    fn add(&mut self, reason: Reason) {
        if !self.0.contains(&reason) {
            self.0.push(reason);
        }
    }

    fn check_raw(&mut self, owner: &dyn rt::Record) {
        for part in raw_parts(owner) {
            self.add(Reason::Unreadable(part));
        }
    }

    fn check_statuses(&mut self, statuses: &[CutterStatus]) {
        use CutterStatus::{Broken, Expired, NotRegistered, TaggedOut, Unavailable, Unknown};
        for status in statuses {
            if matches!(
                status,
                Broken | Expired | NotRegistered | TaggedOut | Unavailable | Unknown
            ) {
                self.add(Reason::Status(*status));
            }
        }
    }

    fn check_lives(&mut self, lives: &[Life]) {
        for life in lives {
            if life.state() == LifeState::Expired {
                self.add(Reason::LifeExpired(life.r#type));
            } else if life.is_unreadable() || (life.value.is_none() && life.end().is_some()) {
                self.add(Reason::Unreadable(UnreadablePart::Life));
            }
        }
    }

    fn check_measurement(
        &mut self,
        info: &'static MeasurementInfo,
        tolerance: Tolerance,
        is_unreadable: bool,
    ) {
        if tolerance.is_exceeded() {
            self.add(Reason::OutOfTolerance(info, tolerance));
        } else if is_unreadable {
            self.add(Reason::Unreadable(UnreadablePart::Measurement));
        }
    }

    fn check_location(&mut self, location: &Location) {
        if is_for_spent_tools(location.r#type.as_str()) {
            self.add(Reason::Location(location.r#type.to_owned()));
        } else if location.extras.attribute("type").is_some() {
            self.add(Reason::Unreadable(UnreadablePart::Location));
        }
    }

    fn of_assembly(tool: &CuttingTool) -> Self {
        let mut reasons = Self::default();
        if tool.removed == Some(true) {
            reasons.add(Reason::Removed);
        } else if let Some(why) = tool.may_be_gone() {
            reasons.add(Reason::MayBeGone(why.to_owned()));
        }
        let has_own_status = tool
            .life_cycle
            .iter()
            .any(|life_cycle| !life_cycle.cutter_status.is_empty());
        if !has_own_status
            && tool
                .cutting_items()
                .iter()
                .all(|item| item.cutter_status.is_empty())
        {
            reasons.add(Reason::NoStatus);
        }
        if let Some(life_cycle) = &tool.life_cycle {
            reasons.check_statuses(&life_cycle.cutter_status);
            reasons.check_lives(&life_cycle.tool_life);
            for measurement in &life_cycle.measurements {
                reasons.check_measurement(
                    measurement.kind.info(),
                    measurement.tolerance(),
                    measurement.is_unreadable(),
                );
            }
            if let Some(location) = &life_cycle.location {
                reasons.check_location(location);
            }
            reasons.check_raw(life_cycle);
        }
        reasons.check_raw(tool);
        match tool.extras.note(ARCHETYPE_NOTE) {
            Some(TOO_LARGE) => reasons.add(Reason::ArchetypeTooLarge),
            Some(_) => reasons.add(Reason::Unreadable(UnreadablePart::Archetype)),
            None => {}
        }
        reasons
    }

    fn of_item(item: &CuttingItem) -> Self {
        let mut reasons = Self::default();
        reasons.check_statuses(&item.cutter_status);
        reasons.check_lives(&item.item_life);
        for measurement in &item.measurements {
            reasons.check_measurement(
                measurement.kind.info(),
                measurement.tolerance(),
                measurement.is_unreadable(),
            );
        }
        reasons.check_raw(item);
        reasons
    }

    fn on(self, item: Option<&Indices>) -> impl Iterator<Item = Obstacle> {
        self.0.into_iter().map(move |reason| Obstacle {
            item: item.cloned(),
            reason,
        })
    }
}

impl CuttingTool {
    /// Returns everything that keeps the tool from cutting: first what is on the assembly, then
    /// what is on each item.
    ///
    /// Content that matters for cutting but could not be read is an obstacle too. A vendor's
    /// extension is not an obstacle.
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
        let on_items = self
            .cutting_items()
            .iter()
            .flat_map(|item| Reasons::of_item(item).on(Some(&item.indices)));
        Reasons::of_assembly(self)
            .on(None)
            .chain(on_items)
            .collect()
    }

    /// Whether the tool has no [`obstacles`](Self::obstacles). A life at its warning is not an
    /// obstacle.
    pub fn is_ready(&self) -> bool {
        self.obstacles().is_empty()
    }

    /// The reason why the tool may have left its machine, if its source could not rule that out.
    pub fn may_be_gone(&self) -> Option<&str> {
        self.extras.note(GONE_NOTE)
    }

    /// Sets or clears [that reason](Self::may_be_gone), which is an obstacle. No document has a place for it, so it
    /// is not written, and it plays no part in equality.
    ///
    /// ```
    /// # use mtconnect_assets::*;
    /// let life_cycle = CuttingToolLifeCycle::new().with_cutter_status([CutterStatus::New]);
    /// let mut tool = CuttingTool::new("D8").with_life_cycle(life_cycle);
    /// tool.set_may_be_gone(Some("its agent is down".to_owned()));
    /// assert_eq!(tool.obstacles()[0].to_string(), "may be gone: its agent is down");
    /// ```
    pub fn set_may_be_gone(&mut self, why: Option<String>) {
        self.extras.set_note(GONE_NOTE, why);
    }
}
