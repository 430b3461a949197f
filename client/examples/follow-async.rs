//! Follows an agent with tokio and reqwest, and prints its observations. The argument is the
//! agent's URL.

use std::time::Duration;

use mtconnect::assets::printable;
use mtconnect::{Cause, Event, FollowOptions, Follower, Step};
use reqwest::{Client, Response, header, redirect};

const USUAL_SILENCE: Duration = Duration::from_secs(30);

/// Awaits the `future`, and fails if it fails or takes longer than `silence`.
async fn within<T>(
    silence: Duration,
    future: impl Future<Output = reqwest::Result<T>>,
) -> Result<T, Cause> {
    match tokio::time::timeout(silence, future).await {
        Ok(outcome) => outcome.map_err(|error| Cause::Connection(error.without_url().to_string())),
        Err(_) => Err(Cause::Silence(silence)),
    }
}

fn print(event: Event) {
    match event {
        Event::Observation(observed) => {
            let observation = observed.observation;
            println!(
                "{}",
                printable(&format!(
                    "{} {} {}",
                    observation.sequence, observation.data_item_id, observation.value
                ))
            );
        }
        Event::Disconnected(cause) => eprintln!("{cause}"),
        Event::Gap => println!("gap"),
        Event::Restart => println!("restart"),
        _ => {}
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> reqwest::Result<()> {
    let url = std::env::args().nth(1).unwrap_or_default();
    let client = Client::builder()
        .no_proxy()
        .redirect(redirect::Policy::none())
        .build()?;
    let mut follower = Follower::new(FollowOptions::new());
    let mut open: Option<(Response, Duration)> = None;
    loop {
        match (follower.step(), &mut open) {
            (Step::Event(event), _) => print(event),
            (Step::Get(request), _) => {
                open = None;
                let silence = request.silence.unwrap_or(USUAL_SILENCE);
                let sent = client
                    .get(format!("{}{}", url.trim_end_matches('/'), request.target))
                    .header(header::ACCEPT_ENCODING, "identity")
                    .send();
                match within(silence, sent).await {
                    Ok(response) => {
                        let content_type = response
                            .headers()
                            .get(header::CONTENT_TYPE)
                            .and_then(|value| value.to_str().ok());
                        follower
                            .opened(response.status().as_u16(), content_type.unwrap_or_default());
                        open = Some((response, silence));
                    }
                    Err(cause) => follower.failed(cause),
                }
            }
            (Step::Read, Some((response, silence))) => {
                match within(*silence, response.chunk()).await {
                    Ok(Some(bytes)) => follower.received(&bytes),
                    Ok(None) => follower.ended(),
                    Err(cause) => follower.failed(cause),
                }
            }
            (Step::Read, None) => follower.ended(),
            (Step::Wait(pause), _) => {
                open = None;
                tokio::time::sleep(pause).await;
            }
        }
    }
}
