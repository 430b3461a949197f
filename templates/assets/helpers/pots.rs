//! The pots that a tool takes up, and tools that are in each other's way.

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

/// A set of pots, held as ranges so that no overlap is too large.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pots(Vec<RangeInclusive<i64>>);

impl Pots {
    /// One range, or two in rising order where the tool reaches around the end of the magazine.
    pub fn ranges(&self) -> &[RangeInclusive<i64>] {
        &self.0
    }

    /// Whether the tool takes up that pot.
    pub fn contains(&self, pot: i64) -> bool {
        self.0.iter().any(|range| range.contains(&pot))
    }
}

/// Two tools that claim one pot.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Clash<'a> {
    /// The tool that came first.
    pub first: &'a CuttingTool,
    /// The other tool.
    pub second: &'a CuttingTool,
    /// The lowest pot that both take up.
    pub pot: i64,
}

impl Location {
    /// The number of a pot or a station.
    pub(super) fn number(&self) -> Option<i64> {
        let is_numbered = matches!(self.r#type, LocationType::Pot | LocationType::Station);
        self.value
            .as_ref()
            .filter(|_| is_numbered)?
            .trim()
            .parse()
            .ok()
    }

    /// The pots or stations that the tool takes up with its overlaps; `None` anywhere else.
    ///
    /// A magazine of a given size is a ring numbered from 1. With no size, or for a number outside
    /// the ring, nothing rolls over. Pot 0, which controls give to a tool outside the magazine, has
    /// no neighbours.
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

/// The pairs of tools that claim one pot in one magazine of one device. Removed tools claim none,
/// nor do those in pot 0.
///
/// A magazine is told by the location's type and the holders that it names. The time is that of
/// sorting the tools, plus that of listing the pairs.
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

/// For each tool, in order, whether [`pot_clashes`] has it in some pair. The time is that of
/// sorting.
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

/// The type of a location, its device, and the holders that it names.
type Magazine = (LocationType, [Option<String>; 6]);

/// The first and the last pot of a range, and the number of its tool.
type Claim = (i64, i64, usize);

/// [`has_pot_clash`] for tools that come one at a time. It keeps only their pots.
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

// Inline, so that only a program that looks for clashes compiles the maps and the sort.
impl PotClaims {
    /// The size is as for [`Location::pots`].
    #[inline]
    pub fn new(magazine_size: Option<u32>) -> Self {
        Self {
            magazine_size,
            tools: 0,
            magazines: HashMap::new(),
        }
    }

    /// Notes the pots of the next tool.
    #[inline]
    pub fn add(&mut self, tool: &CuttingTool) {
        let number = self.tools;
        self.tools += 1;
        let life_cycle = tool
            .life_cycle
            .as_ref()
            .filter(|_| tool.removed != Some(true));
        let Some(place) = life_cycle.and_then(|life_cycle| life_cycle.location.as_ref()) else {
            return;
        };
        let Some(pots) = place.pots(self.magazine_size) else {
            return;
        };
        let holders = [
            &tool.device_uuid,
            &place.tool_magazine,
            &place.turret,
            &place.tool_bar,
            &place.tool_rack,
            &place.automatic_tool_changer,
        ];
        let magazine: Magazine = (Clone::clone(&place.r#type), holders.map(Clone::clone));
        let ranges = pots.0.iter().filter(|range| *range.end() >= 1);
        self.magazines
            .entry(magazine)
            .or_default()
            .extend(ranges.map(|range| (*range.start(), *range.end(), number)));
    }

    /// For each tool, in the order in which they were added, whether it shares a pot.
    #[inline]
    pub fn clashes(self) -> Vec<bool> {
        let mut clashes = vec![false; self.tools];
        self.sweep(|tool, _, present| {
            // Where several are present, they have met each other already.
            if let Some((_, other)) = present.first() {
                clashes[tool] = true;
                clashes[*other] = true;
            }
        });
        clashes
    }

    /// Goes through each magazine's pots upward. As a tool's range begins, `meet` gets that tool, the
    /// pot, and the ranges that cover it, each as its last pot and its tool.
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
