//! How soon a follower with the default options learns the truth, on a simulated clock.

use mtconnect::{FollowOptions, MirrorStatus, Mode};

use super::manners::Manner;
use super::model::Model;
use super::world::World;

/// A follower that has had the current, and the assets with the new tool T1.
fn following(manners: &[Manner]) -> World {
    let mut model = Model::new(4096, 300).with(manners);
    model.put("T1", "NEW");
    let mut world = World::new(model, FollowOptions::new());
    world.run_for(0.1);
    world
}

#[test]
fn a_change_without_an_event_is_seen_within_the_interval_of_refreshing() {
    for manner in [Manner::DropsRepeatedAssetEvents, Manner::NoAssetEvents] {
        let mut world = following(&[manner]);
        world.model.put("T1", "USED");
        world.run_until("assets +T1");
        world.model.put("T1", "BROKEN");
        assert!(world.run_until("assets +T1").0 <= 30.0);
        assert!(!world.follower.tools()[0].is_ready());
        world.model.tools.clear();
        assert!(world.run_until("assets -T1").0 <= 30.0);
    }
}

#[test]
fn a_count_or_an_unavailable_asset_event_is_followed_up_at_once() {
    for (element, id, content) in [
        ("AssetChanged", "changed", "UNAVAILABLE"),
        (
            "AssetCountDataSet",
            "count",
            "<Entry key='CuttingTool' removed='true'/>",
        ),
    ] {
        let mut world = following(&[Manner::NoAssetEvents]);
        world.model.remove("T1");
        world.model.log(element, id, "", content);
        assert!(world.run_until("assets -T1").0 < 1.0, "{element}");
    }
}

#[test]
fn a_change_of_the_model_is_told_and_loses_nothing() {
    let mut world = following(&[Manner::ModelChangeMutesStreams]);
    world.model.set_speed(900);
    world.run_until("speed 900");
    world.model.change_model();
    world.model.log("EmergencyStop", "stop", "", "TRIGGERED");
    assert_eq!(
        world.run_until("stop").1,
        ["modelchanged", "stop TRIGGERED"]
    );
    assert_eq!(world.follower.state().get("mill-1", "speed"), None);
}

#[test]
fn following_resumes_within_five_seconds_of_the_agents_return() {
    for seconds in [9.0, 40.0, 600.0] {
        let mut world = following(&[]);
        world.is_down = true;
        world.run_for(seconds);
        world.is_down = false;
        world.model.set_speed(7);
        let (waited, events) = world.run_until("speed 7");
        assert!(waited < 5.0, "{waited}");
        assert_eq!(events, ["connected", "speed 7"]);
        assert_eq!(world.follower.mode(), Mode::Streaming);
    }
}

#[test]
fn a_worse_mode_is_announced_and_the_better_one_is_tried_again() {
    for (manner, mode) in [
        (Manner::SilentStreams, Mode::PollingSamples),
        (Manner::BrokenStreams, Mode::PollingSamples),
        (Manner::RefusesStreams, Mode::PollingSamples),
        (Manner::IgnoresInterval, Mode::PollingSamples),
        (Manner::CurrentOnly, Mode::PollingCurrent),
    ] {
        let mut model = Model::new(64, 1).with(&[manner]);
        model.put("T1", "NEW");
        let mut world = World::new(model, FollowOptions::new());
        world.run_until(&format!("mode {mode}"));
        // Trials that fail are no news.
        assert_eq!(world.run_for(25.0), [""; 0], "{manner:?}");
        world.model.set_speed(7);
        assert_eq!(world.run_until("speed").1, ["speed 7"]);

        world.model.manners.clear();
        assert_eq!(world.run_until("mode").1, ["mode streaming"]);
    }
}

#[test]
fn a_busy_neighbour_makes_no_gap_for_a_follower_of_one_device() {
    for polls in [false, true] {
        let mut world = World::new(
            Model::new(1024, 1),
            FollowOptions::new()
                .filtered(true)
                .polls(polls)
                .assets(false),
        );
        world.path = "/Mill";
        world.robot_rate = 200.0;
        world.model.set_fault("F1", true);
        world.run_until("system");
        for speed in 0..5 {
            assert_eq!(world.run_for(20.0), [""; 0]);
            world.model.set_speed(speed);
            assert_eq!(world.run_until("speed").1, [format!("speed {speed}")]);
        }
    }
}

#[test]
fn every_observation_comes_whatever_the_agent_makes_of_from_and_next_sequence() {
    let dotnet = [Manner::NextSequencePastCount, Manner::ByteOrderMarks];
    let polling_dotnet = [
        Manner::NextSequencePastCount,
        Manner::RefusesStreams,
        Manner::Strict,
    ];
    for manners in [&dotnet[..], &polling_dotnet, &[Manner::Strict]] {
        let mut world = following(manners);
        world.run_for(1.0);
        (0..2500).for_each(|speed| world.model.set_speed(speed));
        let expected: Vec<_> = (0..2500).map(|speed| format!("speed {speed}")).collect();
        assert!(world.run_until("speed 2499").1 == expected, "{manners:?}");
    }
}

#[test]
fn a_strict_agent_is_polled_and_later_streamed_from_its_last_observation() {
    let mut world = World::new(
        Model::new(8, 1).with(&[Manner::Strict]),
        FollowOptions::new().assets(false),
    );
    assert_eq!(
        world.run_until("mode streaming").1[2..],
        ["mode polling /sample", "mode streaming"]
    );
    assert!(
        world
            .requests
            .last()
            .unwrap()
            .starts_with("/sample?from=1&")
    );
    world.model.set_speed(7);
    assert_eq!(world.run_for(60.0), ["speed 7"]);
}

#[test]
fn a_bad_character_is_told_once_and_passed() {
    let mut world = following(&[Manner::BadCharacters]);
    world.model.set_fault("F1", true);
    let fault = "system Fault: T\u{fc}r\u{fffd}\u{e4}";
    let events = world.run_until("system").1;
    assert!(
        events[0].starts_with("warning") && events[1] == fault,
        "{events:?}"
    );
    world.model.set_fault("F2", true);
    assert_eq!(world.run_until("system").1, [fault]);
}

#[test]
fn observations_are_followed_without_assets_and_that_is_told_once() {
    let mut world = World::new(
        Model::new(8, 1).with(&[Manner::NoAssets]),
        FollowOptions::new(),
    );
    let events = world.run_for(100.0);
    assert_eq!(
        events[2..],
        ["the assets cannot be fetched: the agent says UNSUPPORTED: no assets"]
    );
    world.model.set_speed(7);
    world.run_until("speed 7");

    world.model.manners.clear();
    assert!(world.run_until("the list of assets is complete").0 <= 30.0);
}

#[test]
fn a_short_list_is_told_and_removes_nothing() {
    let mut world = following(&[Manner::NegativeCountMeans100]);
    (2..=250).for_each(|number| world.model.put(&format!("T{number}"), "NEW"));
    world.run_until("assets");
    assert_eq!(world.follower.tools().len(), 250);

    world.model.manners.push(Manner::GivesAtMost100Assets);
    let incomplete =
        "the list of assets is incomplete: the agent counts 250 assets, and gives only 100";
    assert_eq!(world.run_until("the list").1, [incomplete]);
    assert_eq!(world.follower.tools().len(), 250);
}

#[test]
fn an_asset_without_an_id_makes_the_mirror_incomplete() {
    let mut world = following(&[Manner::NoAssetEvents]);
    world.model.put("", "BROKEN");
    world.run_until("the list of assets is incomplete: 1 of the agent's assets have no id");
    assert!(matches!(
        world.follower.mirror_status(),
        MirrorStatus::Incomplete(_)
    ));
}

#[test]
fn faults_that_share_a_sequence_are_both_delivered() {
    let mut model = Model::new(8, 1);
    model.set_fault("A", true);
    model.next -= 1;
    model.set_fault("B", true);
    let events = World::new(model, FollowOptions::new())
        .run_until("system")
        .1;
    assert_eq!(
        events
            .iter()
            .filter(|event| event.starts_with("system Fault"))
            .count(),
        2
    );
}
