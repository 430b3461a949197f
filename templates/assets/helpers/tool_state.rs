//! Finds a tool's statuses, lives and location, whether its machine reports them on the tool or on
//! its items.

#![cfg_attr(
    false,
    needs(
        "tool_access",
        "life",
        "pots",
        "CuttingToolLifeCycle.cutter_status: Vec<CutterStatus>",
        "CuttingItem.cutter_status: Vec<CutterStatus>",
        "CuttingToolLifeCycle.tool_life: Vec<Life>",
        "CuttingItem.item_life: Vec<Life>",
        "Life.type: LifeType",
        "LifeType::Minutes",
        "CuttingToolLifeCycle.program_tool_number: Option<String>",
    )
)]

use super::{
    CutterStatus, CuttingItem, CuttingTool, CuttingToolLifeCycle, Life, LifeType, Location,
};

impl CuttingTool {
    /// Returns the tool's statuses without repeats. If the tool has none, it returns those of its
    /// items.
    pub fn statuses(&self) -> Vec<CutterStatus> {
        let of_tool: &[CutterStatus] = self
            .life_cycle
            .as_ref()
            .map_or(&[], |life_cycle| &life_cycle.cutter_status);
        let items: &[CuttingItem] = if of_tool.is_empty() {
            self.cutting_items()
        } else {
            &[]
        };
        let mut statuses: Vec<CutterStatus> = Vec::new();
        for status in of_tool
            .iter()
            .chain(items.iter().flat_map(|item| &item.cutter_status))
        {
            if !statuses.contains(status) {
                statuses.push(status.to_owned());
            }
        }
        statuses
    }

    /// Iterates over the lives of the tool, and then over those of its items.
    pub fn lives(&self) -> impl Iterator<Item = &Life> {
        let of_tool = self
            .life_cycle
            .iter()
            .flat_map(|life_cycle| &life_cycle.tool_life);
        of_tool.chain(self.cutting_items().iter().flat_map(|item| &item.item_life))
    }

    /// Finds the first of the tool's [`lives`](Self::lives) that has the type `kind`.
    pub fn life(&self, kind: LifeType) -> Option<&Life> {
        self.lives().find(|life| life.r#type == kind)
    }

    /// Finds a life as [`life`](Self::life) does, so that it can be changed.
    pub fn life_mut(&mut self, kind: LifeType) -> Option<&mut Life> {
        let CuttingToolLifeCycle {
            tool_life,
            cutting_items,
            ..
        } = self.life_cycle.as_mut()?;
        let of_items = cutting_items
            .iter_mut()
            .flat_map(|item| &mut item.item_life);
        tool_life
            .iter_mut()
            .chain(of_items)
            .find(|life| life.r#type == kind)
    }

    /// Finds the one of the tool's [`lives`](Self::lives) that has the smallest fraction left.
    ///
    /// If no life has a limit, it finds one whose counter has moved, and prefers minutes. That is
    /// because controls send all three counters even if they run only one.
    pub fn main_life(&self) -> Option<&Life> {
        let limited = self
            .lives()
            .filter_map(|life| Some((life.fraction_remaining()?, life)));
        let rank = |life: &Life| {
            let has_moved = life.used().is_some_and(|used| used > 0.0);
            (
                life.remaining().is_some(),
                has_moved,
                life.r#type == LifeType::Minutes,
            )
        };
        let used = |life: &Life| life.used().unwrap_or(0.0);
        let by_rank =
            |a: &&Life, b: &&Life| rank(a).cmp(&rank(b)).then(used(a).total_cmp(&used(b)));
        let least = limited.min_by(|a, b| a.0.total_cmp(&b.0));
        least
            .map(|(_, life)| life)
            .or_else(|| self.lives().max_by(by_rank))
    }

    /// Returns the smallest fraction that any life has left, from 1 when new to 0 when expired. It
    /// is `None` if no life has a limit.
    ///
    /// ```
    /// # use mtconnect_assets::*;
    /// let life = Life::new(CountDirection::Up, LifeType::Minutes).with_limit(80).with_value(60);
    /// let item = CuttingItem::new(1).with_item_life([life]);
    /// let life_cycle = CuttingToolLifeCycle::new().with_cutting_items([item]);
    /// let tool = CuttingTool::new("D8").with_life_cycle(life_cycle);
    /// assert_eq!(tool.life_remaining(), Some(0.25));
    /// ```
    pub fn life_remaining(&self) -> Option<f64> {
        self.main_life()?.fraction_remaining()
    }

    /// The number by which part programs call the tool.
    pub fn tool_number(&self) -> Option<&str> {
        self.life_cycle.as_ref()?.program_tool_number.as_deref()
    }

    /// The tool's location, if it has one.
    pub fn location(&self) -> Option<&Location> {
        self.life_cycle.as_ref()?.location.as_ref()
    }

    /// Returns the number of the tool's pot or station. It is `None` for any other location, and
    /// for pot 0, which controls use for a tool outside the magazine.
    pub fn pot(&self) -> Option<i64> {
        self.location()?.number().filter(|pot| *pot > 0)
    }
}

impl CuttingItem {
    /// Finds the item's life that has the type `kind`.
    pub fn life(&self, kind: LifeType) -> Option<&Life> {
        self.item_life.iter().find(|life| life.r#type == kind)
    }

    /// Finds a life as [`life`](Self::life) does, so that it can be changed.
    pub fn life_mut(&mut self, kind: LifeType) -> Option<&mut Life> {
        self.item_life.iter_mut().find(|life| life.r#type == kind)
    }
}
