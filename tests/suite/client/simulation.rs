//! The follower against an agent that changes, overruns its buffer, restarts and loses connections.

use std::collections::BTreeMap;

use fastrand::Rng;
use mtconnect::assets::AssetQuery;
use mtconnect::{Cause, Event, FollowOptions, Follower, Step};

use super::model::{Answer, Model, Stream, Tool};
use super::server::STREAM_TYPE;

const RUNS: u64 = 1000;
const IDS: [&str; 7] = ["T1", "T2", "T3", "T4", "a b+c", "e/f", "g;h"];

struct World {
    rng: Rng,
    model: Model,
    follower: Follower,
    /// What is on its way, and the stream that will add to it.
    wire: Vec<u8>,
    stream: Option<Stream>,
    /// The run of the agent that the bytes on the wire come from.
    run_on_wire: u64,
    /// The run that the follower has announced, and the last sequence that it has delivered.
    run: Option<u64>,
    last: u64,
    /// Whether the present values are coming, among which sequences are missing by right.
    may_skip: bool,
    /// The tools that are there, by the events alone.
    announced: Vec<String>,
    counts: BTreeMap<&'static str, u64>,
}

impl World {
    fn change(&mut self) {
        let id = *self.rng.choice(&IDS).unwrap();
        let key = *self.rng.choice(&["a", "b", "c"]).unwrap();
        match self.rng.u8(..40) {
            0 => self.model.restart(),
            1 | 2 => (0..12).for_each(|speed| self.model.set_speed(speed)),
            3..12 => self
                .model
                .put(id, self.rng.choice(["NEW", "USED", "BROKEN"]).unwrap()),
            12..16 => self.model.remove(id),
            16..24 => self
                .model
                .set_variable(key, self.rng.bool().then(|| self.rng.u32(..9))),
            24..32 => self.model.set_fault(key, self.rng.bool()),
            _ => self.model.set_speed(self.rng.u32(..9000)),
        }
    }

    fn witness(&mut self, event: Event) {
        let name = match event {
            Event::Observation(observed) => {
                let sequence = observed.observation.sequence;
                assert_eq!(
                    *self.run.get_or_insert(self.run_on_wire),
                    self.run_on_wire,
                    "a restart was not announced"
                );
                assert!(
                    sequence > self.last,
                    "{sequence} came twice or out of order"
                );
                assert!(
                    self.may_skip || sequence == self.last + 1,
                    "a loss before {sequence} was not announced"
                );
                self.last = sequence;
                "observation"
            }
            Event::Assets(changes) => {
                for change in changes {
                    self.announced.retain(|id| *id != change.asset_id);
                    self.announced
                        .extend((!change.removed).then_some(change.asset_id));
                }
                "assets"
            }
            Event::Gap => {
                self.may_skip = true;
                "gap"
            }
            Event::Restart => {
                assert_ne!(
                    self.run.replace(self.run_on_wire),
                    Some(self.run_on_wire),
                    "a false restart"
                );
                (self.last, self.may_skip) = (0, true);
                "restart"
            }
            Event::Disconnected(_) => "disconnected",
            _ => "other",
        };
        *self.counts.entry(name).or_default() += 1;
    }

    fn get(&mut self, target: &str) {
        if let Some(from) = target.strip_prefix("/sample?from=") {
            // A current may end before its last sequence, which then has only cleared a condition.
            let from: u64 = from.split('&').next().unwrap().parse().unwrap();
            assert!(from == self.last + 1 || (self.may_skip && from > self.last));
            (self.last, self.may_skip) = (from - 1, false);
        }
        self.run_on_wire = self.model.instance_id;
        match self.model.answer("GET", target, "") {
            Answer::Whole(status, body) => {
                self.follower.opened(status, "application/xml");
                (self.wire, self.stream) = (body.into_bytes(), None);
            }
            Answer::Stream(stream) => {
                self.follower.opened(200, STREAM_TYPE);
                (self.wire, self.stream) = (Vec::new(), Some(stream));
            }
        }
    }

    fn read(&mut self) {
        if let Some(stream) = self.stream.as_mut().filter(|_| self.wire.is_empty()) {
            self.wire
                .extend(self.model.next_part(stream).unwrap_or_default());
        }
        if self.wire.is_empty() {
            return self.follower.ended();
        }
        let length = self.rng.usize(1..3000).min(self.wire.len());
        self.follower.received(self.wire.drain(..length).as_slice());
    }

    /// Does one request or one read, which may be cut.
    fn advance(&mut self, may_fail: bool) {
        loop {
            match self.follower.step() {
                Step::Event(event) => self.witness(event),
                Step::Wait(_) => {}
                _ if may_fail && self.rng.u8(..12) == 0 => {
                    return self.follower.failed(Cause::Connection("cut".into()));
                }
                Step::Get(request) => return self.get(&request.target),
                Step::Read => return self.read(),
            }
        }
    }

    fn compare(&mut self) {
        let state = self.follower.state();
        let value = |id| state.get("mill-1", id).map(|own| own.value.to_string());
        assert_eq!(
            value("speed"),
            self.model.speed.map(|speed| speed.to_string())
        );
        let variables: Vec<_> = self
            .model
            .variables
            .iter()
            .map(|(key, value)| format!("{key}={value}"))
            .collect();
        assert_eq!(value("vars").unwrap_or_default(), variables.join(" "));
        let faults: Vec<_> = state
            .active_conditions()
            .map(|(_, own)| own.native_code.clone().unwrap())
            .collect();
        assert_eq!(faults, self.model.faults);
        assert_eq!(
            (self.run, self.last),
            (Some(self.model.instance_id), self.model.next - 1)
        );

        let tool = |asset: &mtconnect::assets::Asset| Tool {
            id: asset.asset_id().unwrap().to_owned(),
            status: asset.as_cutting_tool().unwrap().statuses()[0].to_string(),
            is_removed: asset.is_removed(),
        };
        let mut mirrored: Vec<_> = self
            .follower
            .assets()
            .find(AssetQuery::new().include_removed())
            .map(tool)
            .collect();
        for tools in [&mut mirrored, &mut self.model.tools] {
            tools.sort_by(|a, b| a.id.cmp(&b.id));
        }
        assert_eq!(mirrored, self.model.tools);
        self.announced.sort();
        assert!(
            self.announced.iter().eq(mirrored
                .iter()
                .filter(|tool| !tool.is_removed)
                .map(|tool| &tool.id))
        );
    }
}

#[test]
fn the_state_and_the_mirror_end_as_the_agents_and_every_loss_is_announced() {
    let mut counts = BTreeMap::new();
    for seed in 0..RUNS {
        let mut rng = Rng::with_seed(seed);
        let mut model = Model::new(8, rng.usize(2..8));
        model
            .manners
            .extend((rng.u8(..4) == 0).then_some(super::manners::Manner::RefusesStreams));
        let mut world = World {
            rng,
            model,
            follower: Follower::new(FollowOptions::new()),
            wire: Vec::new(),
            stream: None,
            run_on_wire: 0,
            run: None,
            last: 0,
            may_skip: true,
            announced: Vec::new(),
            counts,
        };
        println!("seed {seed}");
        for _ in 0..50 {
            while world.rng.u8(..5) < 2 {
                world.change();
            }
            world.advance(true);
        }
        (0..45).for_each(|_| world.advance(false));
        world.compare();
        counts = world.counts;
    }
    println!("{counts:?}");
    for name in ["observation", "assets", "gap", "restart", "disconnected"] {
        assert!(counts[name] > RUNS / 4, "{counts:?}");
    }
}
