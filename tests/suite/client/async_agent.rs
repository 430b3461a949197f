//! The client for tokio. Each test has one thread, so a call that blocked it would keep a timer from firing.

use std::time::Duration;

use mtconnect::devices::Execution;
use mtconnect::errors::ErrorCode;
use mtconnect::{AsyncAgent, AsyncFollowing};
use tokio::time::{sleep, timeout};

use super::model::Model;
use super::server::{PATIENCE, Received, Server, fall_silent};
use super::{describe, fake_agent, quickly};
use crate::common::tool;

const MOMENT: Duration = Duration::from_millis(20);

async fn next(following: &mut AsyncFollowing) -> String {
    describe(&timeout(PATIENCE, following.next()).await.unwrap().unwrap())
}

#[tokio::test]
async fn it_makes_the_requests_of_the_blocking_client() {
    let (server, model) = Server::of(Model::new(8, 8));
    let agent = AsyncAgent::new(&server.url).unwrap();
    model.lock().unwrap().set_speed(900);

    assert_ne!(agent.probe().await.unwrap().value.devices, []);
    let current = agent.current().await.unwrap().value;
    assert!(
        current
            .observations()
            .any(|located| located.value.as_number() == Some(900.0))
    );
    assert_eq!(
        agent.sample(Some(999), 1).await.unwrap_err().cause.code(),
        Some(ErrorCode::OutOfRange)
    );

    agent.put(&tool("").with_asset_id("T1")).await.unwrap();
    assert_eq!(agent.assets().await.unwrap().value.assets.len(), 1);
    agent.remove("T1").await.unwrap();
    assert!(agent.asset("T1").await.unwrap().unwrap().is_removed());
    assert_eq!(agent.assets().await.unwrap().value.assets.len(), 0);
}

#[tokio::test]
async fn a_task_follows_an_agent_and_loses_no_event_when_it_gives_up_waiting() {
    let (fake, agent) = fake_agent::start();
    let mut following = AsyncAgent::from(agent).follow(quickly());
    let task = tokio::spawn(async move {
        while next(&mut following).await != "the list of assets is complete" {}
        assert!(timeout(MOMENT, following.next()).await.is_err());
        fake.observe("run", Execution::Active);
        assert_eq!(next(&mut following).await, "run ACTIVE");
        assert_eq!(
            following.state().get("m-1", "run").unwrap().value_as(),
            Some(Execution::Active)
        );
        fake.restart();
        while next(&mut following).await != "restart" {}
    });
    task.await.unwrap();
}

#[tokio::test]
async fn a_silent_agent_blocks_no_other_task_and_its_stream_can_be_stopped() {
    let server = Server::raw(|mut stream| {
        Received::read(&mut stream)?;
        fall_silent(&mut stream)
    });
    let mut following = AsyncAgent::new(&server.url).unwrap().follow(quickly());
    let handle = following.stop_handle();
    let task = tokio::spawn(async move { following.next().await });
    sleep(MOMENT).await;
    handle.stop();
    assert!(timeout(PATIENCE, task).await.unwrap().unwrap().is_none());
}
