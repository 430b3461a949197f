//! The magazine pots that a tool takes up, and the tools that claim the same pot.

#![cfg_attr(
    false,
    needs(
        "tool_access",
        "Asset.removed",
        "CuttingTool.device_uuid: Option<String>",
        "CuttingToolLifeCycle.location: Option<Location>",
        "Location.type: LocationType",
        "LocationType::Pot",
        "LocationType::Station",
        "Location.value: Option<String>",
        "Location.negative_overlap: Option<i64>",
        "Location.positive_overlap: Option<i64>",
        "Location.turret: Option<String>",
        "Location.tool_magazine: Option<String>",
        "Location.tool_bar: Option<String>",
        "Location.tool_rack: Option<String>",
        "Location.automatic_tool_changer: Option<String>",
    )
)]

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;

use super::{CuttingTool, Location, LocationType};

/// A set of pots. It is stored as ranges, so that even a huge overlap takes little memory.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pots(Vec<RangeInclusive<i64>>);

impl Pots {
    /// The pots as ranges. There is one range, or two in rising order if the tool reaches around
    /// the end of the magazine.
    pub fn ranges(&self) -> &[RangeInclusive<i64>] {
        &self.0
    }

    /// Whether the set contains the `pot`.
    pub fn contains(&self, pot: i64) -> bool {
        self.0.iter().any(|range| range.contains(&pot))
    }
}

/// Two tools that claim the same pot.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Clash<'a> {
    /// The tool that comes first in the input.
    pub first: &'a CuttingTool,
    /// The other tool.
    pub second: &'a CuttingTool,
    /// The lowest pot that both tools take up.
    pub pot: i64,
}

impl Location {
    /// Returns the number of the location, if it is a pot or a station.
    pub(super) fn number(&self) -> Option<i64> {
        let is_numbered = matches!(self.r#type, LocationType::Pot | LocationType::Station);
        if !is_numbered {
            return None;
        }
        self.value.as_ref()?.trim().parse().ok()
    }

    /// Returns the pots or stations that the tool takes up, including its overlaps. It is `None`
    /// for any other type of location.
    ///
    /// If you give a `magazine_size`, the magazine is a ring of pots numbered from 1, and an
    /// overlap wraps around its end. Nothing wraps if you give no size, or if the number is outside
    /// the ring. Pot 0 has no neighbours, because controls use it for a tool outside the magazine.
    ///
    /// ```
    /// # use mtconnect_assets::{Location, LocationType};
    /// let mut location = Location::new(LocationType::Pot);
    /// location.value = Some("64".into());
    /// location.positive_overlap = Some(1);
    /// assert_eq!(location.pots(Some(64)).unwrap().ranges(), [1..=1, 64..=64]);
    /// ```
    pub fn pots(&self, magazine_size: Option<u32>) -> Option<Pots> {
        let pot = self.number()?;
        let below = self.negative_overlap.unwrap_or(0).max(0);
        let above = self.positive_overlap.unwrap_or(0).max(0);
        let low = pot.saturating_sub(below);
        let high = pot.saturating_add(above);
        let (first, second) = match magazine_size
            .map(i64::from)
            .filter(|size| (1..=*size).contains(&pot))
        {
            None if pot < 1 => (pot..=pot, None),
            None => (low.max(1)..=high, None),
            Some(size) if below.saturating_add(above) >= size - 1 => (1..=size, None),
            Some(size) if low < 1 => (1..=high, Some(low + size..=size)),
            Some(size) if high > size => (1..=high - size, Some(low..=size)),
            Some(_) => (low..=high, None),
        };
        Some(Pots([first].into_iter().chain(second).collect()))
    }
}

/// Finds the pairs of tools that claim the same pot in the same magazine of one device. Removed
/// tools and tools in pot 0 claim no pot.
///
/// Two tools are in the same magazine if their locations have the same type and name the same
/// holders. The time taken is that of sorting the tools, plus that of listing the pairs.
///
/// ```
/// # use mtconnect_assets::{CuttingTool, CuttingToolLifeCycle, Location, LocationType, pot_clashes};
/// let tool = |id: &str, pot: &str, overlap: i64| {
///     let mut location = Location::new(LocationType::Pot);
///     location.value = Some(pot.into());
///     location.positive_overlap = Some(overlap);
///     let mut tool = CuttingTool::new(id);
///     tool.life_cycle.insert(CuttingToolLifeCycle::new()).location = Some(location);
///     tool
/// };
/// let tools = [tool("face mill", "64", 1), tool("drill", "1", 0), tool("tap", "2", 0)];
/// let clashes = pot_clashes(&tools, Some(64));
/// assert_eq!((clashes.len(), clashes[0].pot, clashes[0].second.tool_id.as_str()), (1, 1, "drill"));
/// ```
pub fn pot_clashes<'a>(
    tools: impl IntoIterator<Item = &'a CuttingTool>,
    magazine_size: Option<u32>,
) -> Vec<Clash<'a>> {
    let tools: Vec<&CuttingTool> = tools.into_iter().collect();
    let mut pairs: BTreeMap<(usize, usize), i64> = BTreeMap::new();
    let mut claims = PotClaims::new(magazine_size);
    for tool in &tools {
        claims.add(tool);
    }
    claims.sweep(|tool, pot, present| {
        for (_, other) in present {
            pairs
                .entry((tool.min(*other), tool.max(*other)))
                .or_insert(pot);
        }
    });
    pairs
        .into_iter()
        .map(|((first, second), pot)| Clash {
            first: tools[first],
            second: tools[second],
            pot,
        })
        .collect()
}

/// Returns for each tool, in order, whether [`pot_clashes`] would list it in some pair. The time
/// taken is that of sorting the tools.
///
/// ```
/// let idle = mtconnect_assets::CuttingTool::new("in no pot");
/// assert_eq!(mtconnect_assets::has_pot_clash([&idle, &idle], None), [false, false]);
/// ```
pub fn has_pot_clash<'a>(
    tools: impl IntoIterator<Item = &'a CuttingTool>,
    magazine_size: Option<u32>,
) -> Vec<bool> {
    let mut claims = PotClaims::new(magazine_size);
    for tool in tools {
        claims.add(tool);
    }
    claims.clashes()
}

/// The key of a magazine: the type of a location, its device, and the holders that it names.
type Magazine = (LocationType, [Option<String>; 6]);

/// A range of pots that a tool claims: the first pot, the last pot, and the tool's number.
type Claim = (i64, i64, usize);

/// Works out [`has_pot_clash`] for tools that arrive one at a time. It keeps only their pots.
///
/// ```
/// let xml = r#"<CuttingTool toolId="T"><CuttingToolLifeCycle><Location type="POT">7</Location></CuttingToolLifeCycle></CuttingTool>"#;
/// let asset: mtconnect_assets::Asset = xml.parse()?;
/// let mut claims = mtconnect_assets::PotClaims::new(None);
/// claims.add(asset.as_cutting_tool().unwrap());
/// claims.add(asset.as_cutting_tool().unwrap());
/// assert_eq!(claims.clashes(), [true, true]);
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PotClaims {
    magazine_size: Option<u32>,
    tools: usize,
    magazines: HashMap<Magazine, Vec<Claim>>,
}

// The methods are `#[inline]`, so that only a program that looks for clashes has to compile them.
impl PotClaims {
    /// Creates an empty set of claims. [`Location::pots`] explains `magazine_size`.
    #[inline]
    pub fn new(magazine_size: Option<u32>) -> Self {
        Self {
            magazine_size,
            tools: 0,
            magazines: HashMap::new(),
        }
    }

    /// Records the pots of the next tool.
    #[inline]
    pub fn add(&mut self, tool: &CuttingTool) {
        let number = self.tools;
        self.tools += 1;
        if tool.removed == Some(true) {
            return;
        }
        let life_cycle = tool.life_cycle.as_ref();
        let Some(location) = life_cycle.and_then(|life_cycle| life_cycle.location.as_ref()) else {
            return;
        };
        let Some(pots) = location.pots(self.magazine_size) else {
            return;
        };
        let holders = [
            &tool.device_uuid,
            &location.tool_magazine,
            &location.turret,
            &location.tool_bar,
            &location.tool_rack,
            &location.automatic_tool_changer,
        ];
        let magazine: Magazine = (Clone::clone(&location.r#type), holders.map(Clone::clone));
        let ranges = pots.0.iter().filter(|range| *range.end() >= 1);
        self.magazines
            .entry(magazine)
            .or_default()
            .extend(ranges.map(|range| (*range.start(), *range.end(), number)));
    }

    /// Returns for each tool, in the order in which they were added, whether it shares a pot.
    #[inline]
    pub fn clashes(self) -> Vec<bool> {
        let mut clashes = vec![false; self.tools];
        self.sweep(|tool, _, present| {
            // If several other tools are present, they have been marked already.
            if let Some((_, other)) = present.first() {
                clashes[tool] = true;
                clashes[*other] = true;
            }
        });
        clashes
    }

    /// Sweeps through each magazine from the lowest pot up. At the start of each range it calls
    /// `meet` with the tool, the pot, and the other ranges that cover that pot. Each of those is
    /// given as its last pot and its tool.
    fn sweep(self, mut meet: impl FnMut(usize, i64, &BTreeSet<(i64, usize)>)) {
        for mut ranges in self.magazines.into_values() {
            ranges.sort_unstable();
            let mut present: BTreeSet<(i64, usize)> = BTreeSet::new();
            for (low, high, tool) in ranges {
                while present.first().is_some_and(|(end, _)| *end < low) {
                    present.pop_first();
                }
                meet(tool, low, &present);
                present.insert((high, tool));
            }
        }
    }
}
