//! The follower against an agent that changes, overruns its buffer, restarts and loses connections,
//! in each manner alone and in random combinations.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fastrand::Rng;
use mtconnect::assets::{Asset, AssetQuery};
use mtconnect::{Event, FollowOptions, MirrorStatus};

use super::manners::Manner;
use super::model::{Model, Tool};
use super::world::World;

const RUNS_OF_EACH_MANNER: u64 = 12;
const RUNS_OF_COMBINATIONS: u64 = 300;
const IDS: [&str; 7] = ["T1", "T2", "T3", "T4", "a b+c", "e/f", "g;h"];
const REFRESH: Duration = Duration::from_secs(3);

/// Holds the events of a follower against what the agent has really done.
struct Witness {
    world: World,
    /// The sequences of the robot in each run of the agent, which a follower of the mill does not get.
    filtered_out: BTreeSet<(u64, u64)>,
    /// The run that the follower has announced, and the last sequence that it has accounted for.
    run: u64,
    last: u64,
    /// The tools that are there, by the events alone.
    announced: BTreeSet<String>,
    counts: BTreeMap<&'static str, u64>,
}

impl Witness {
    fn change_agent(&mut self) {
        let World {
            rng, model, path, ..
        } = &mut self.world;
        let id = *rng.choice(&IDS).unwrap();
        let key = *rng.choice(&["a", "b", "c"]).unwrap();
        match rng.u8(..46) {
            0 => model.restart(),
            1 | 2 => (0..12).for_each(|speed| model.set_speed(speed)),
            3..12 => model.put(id, rng.choice(["NEW", "USED", "BROKEN"]).unwrap()),
            12..16 => model.remove(id),
            16..24 => model.set_variable(key, rng.bool().then(|| rng.u32(..9))),
            24..32 => model.set_fault(key, rng.bool()),
            32 => model.change_model(),
            33..38 => {
                if !path.is_empty() {
                    self.filtered_out.insert((model.instance_id, model.next));
                }
                model.move_robot();
            }
            _ => model.set_speed(rng.u32(..9000)),
        }
    }

    /// How many observations for the follower there are after the last, and before `end`.
    fn due_before(&self, end: u64) -> usize {
        (self.last + 1..end)
            .filter(|sequence| !self.filtered_out.contains(&(self.run, *sequence)))
            .count()
    }

    fn advance(&mut self) {
        let events = self.world.advance();
        let moment = self.world.moment;
        // The present values are coming, among which sequences are missing by right.
        let mut may_skip = false;
        let mut has_gap = false;
        let mut skipped = 0;
        for event in events {
            let name = match event {
                Event::Connected if self.run == 0 => {
                    (self.run, may_skip) = (moment.run, true);
                    "connected"
                }
                Event::Observation(observed) => {
                    let sequence = observed.observation.sequence;
                    assert_eq!(self.run, moment.run, "a restart was not announced");
                    assert!(
                        sequence > self.last,
                        "{sequence} came twice or out of order"
                    );
                    assert!(
                        may_skip || self.due_before(sequence) == 0,
                        "a loss before {sequence} was not announced"
                    );
                    skipped += sequence - self.last - 1;
                    self.last = sequence;
                    "observation"
                }
                Event::Assets(changes) => {
                    for change in changes {
                        self.announced.remove(&change.asset_id);
                        self.announced
                            .extend((!change.removed).then_some(change.asset_id));
                    }
                    "assets"
                }
                Event::Gap => {
                    (may_skip, has_gap) = (true, true);
                    "gap"
                }
                Event::Restart => {
                    assert_ne!(self.run, moment.run, "a false restart");
                    (self.run, self.last, may_skip) = (moment.run, 0, true);
                    "restart"
                }
                Event::Unreadable(element) => panic!("{element:?}"),
                Event::Disconnected(_) => "disconnected",
                Event::ModelChanged => "model",
                Event::ModeChanged(..) => "mode",
                _ => "other",
            };
            *self.counts.entry(name).or_default() += 1;
        }
        if may_skip {
            // A follower of one device cannot know whose observations it has passed over.
            assert!(
                !has_gap || skipped > 0 || self.last + 1 < moment.next,
                "a gap without a loss"
            );
            self.last = moment.next - 1;
        }
    }

    fn compare_state(&self) {
        let model = &self.world.model;
        let state = self.world.follower.state();
        let value = |id| {
            state
                .get("mill-1", id)
                .map(|observation| observation.value.to_string())
        };
        assert_eq!(value("speed"), model.speed.map(|speed| speed.to_string()));
        let variables: Vec<_> = model
            .variables
            .iter()
            .map(|(key, value)| format!("{key}={value}"))
            .collect();
        assert_eq!(value("vars").unwrap_or_default(), variables.join(" "));
        let mut faults = Vec::new();
        for (_, condition) in state.active_conditions() {
            assert!(condition.value.as_text().unwrap().starts_with("T\u{fc}r"));
            faults.push(condition.native_code.clone().unwrap());
        }
        assert_eq!(faults, model.faults);
        assert_eq!(
            (self.run, self.due_before(model.next)),
            (model.instance_id, 0)
        );
    }

    fn compare_mirror(&mut self) {
        let World {
            follower, model, ..
        } = &mut self.world;
        if model.has(Manner::NoAssets) {
            return assert!(matches!(
                follower.mirror_status(),
                MirrorStatus::Unavailable(_)
            ));
        }
        assert_eq!(*follower.mirror_status(), MirrorStatus::Complete);
        let tool = |asset: &Asset| Tool {
            id: asset.asset_id().unwrap().to_owned(),
            status: asset.as_cutting_tool().unwrap().statuses()[0].to_string(),
            is_removed: asset.is_removed(),
        };
        let mut mirrored: Vec<_> = follower
            .assets()
            .find(AssetQuery::new().include_removed())
            .map(tool)
            .collect();
        for tools in [&mut mirrored, &mut model.tools] {
            tools.sort_by(|a, b| a.id.cmp(&b.id));
        }
        assert_eq!(mirrored, model.tools);
        let present = mirrored.iter().filter(|tool| !tool.is_removed);
        assert!(self.announced.iter().eq(present.map(|tool| &tool.id)));
    }
}

/// Runs one simulation, and gives how often each kind of event has come.
fn simulate(seed: u64, manners: &[Manner]) -> BTreeMap<&'static str, u64> {
    let mut rng = Rng::with_seed(seed);
    // docs/agents.md names what a follower of one device cannot see with these manners.
    let hides_losses = manners.contains(&Manner::CurrentOnly)
        || (manners.contains(&Manner::ShortSamples)
            && manners.contains(&Manner::NextSequencePastCount));
    let is_filtered = rng.u8(..4) == 0 && !hides_losses;
    println!("seed {seed}, filtered: {is_filtered}, {manners:?}");
    let options = FollowOptions::new()
        .heartbeat(Duration::from_secs(1))
        .refresh(REFRESH)
        .filtered(is_filtered);
    let mut world = World::new(
        Model::new(if is_filtered { 200 } else { 8 }, rng.usize(2..8)).with(manners),
        options,
    );
    world.path = if is_filtered { "/Mill" } else { "" };
    world.rng = rng;
    world.cuts_one_in = 12;
    let mut witness = Witness {
        world,
        filtered_out: BTreeSet::new(),
        run: 0,
        last: 0,
        announced: BTreeSet::new(),
        counts: BTreeMap::new(),
    };
    for _ in 0..80 {
        while witness.world.rng.u8(..7) < 2 {
            witness.change_agent();
        }
        witness.advance();
    }
    witness.world.cuts_one_in = 0;
    let end = witness.world.elapsed + REFRESH * 4;
    while witness.world.elapsed < end {
        witness.advance();
    }
    witness.compare_state();
    witness.compare_mirror();
    witness.counts
}

#[test]
fn each_manner_alone_ends_in_the_agents_state_with_every_loss_announced() {
    for (number, manner) in (0..).zip(Manner::OF_FOLLOWING) {
        for run in 0..RUNS_OF_EACH_MANNER {
            simulate(number * RUNS_OF_EACH_MANNER + run, &[manner]);
        }
    }
}

#[test]
fn any_combination_of_manners_ends_in_the_agents_state_with_every_loss_announced() {
    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    for seed in 0..RUNS_OF_COMBINATIONS {
        let mut rng = Rng::with_seed(!seed);
        let one_in = rng.u8(2..12);
        let mut manners = Manner::OF_FOLLOWING.to_vec();
        manners.retain(|_| rng.u8(..one_in) == 0);
        for (name, count) in simulate(seed, &manners) {
            *counts.entry(name).or_default() += count;
        }
    }
    println!("{counts:?}");
    for name in [
        "observation",
        "assets",
        "gap",
        "restart",
        "disconnected",
        "model",
        "mode",
    ] {
        assert!(counts[name] > RUNS_OF_COMBINATIONS / 5, "{counts:?}");
    }
}
