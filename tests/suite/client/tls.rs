//! Agents behind https.

use std::io::Write;
use std::sync::Arc;

use mtconnect::{Agent, AgentOptions, ClientCertificate};
use rcgen::{BasicConstraints, Certificate, CertificateParams, IsCa, KeyPair};
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::WebPkiClientVerifier;
use rustls::sign::{CertifiedKey, SingleCertAndKey};

use super::server::{Received, Server, fall_silent, whole};
use crate::common::{fixture, mtconnect, scratch, text};

pub fn self_signed(host: &str, is_ca: IsCa) -> (Certificate, KeyPair) {
    let mut parameters = CertificateParams::new([host.to_owned()]).unwrap();
    parameters.is_ca = is_ca;
    let key = KeyPair::generate().unwrap();
    (parameters.self_signed(&key).unwrap(), key)
}

/// A certificate that states version 1. Its signature no longer fits, but the version is looked at first.
fn as_version_1(certificate: &Certificate) -> CertificateDer<'static> {
    const VERSION_3: [u8; 5] = [0xa0, 3, 2, 1, 2];
    let mut der = certificate.der().to_vec();
    let start = der.windows(5).position(|bytes| bytes == VERSION_3).unwrap();
    der[start + 4] = 0;
    der.into()
}

/// A server of `shop.xml`. If `client` is given, it lets in only a client with that certificate.
fn serve(
    certificate: CertificateDer<'static>,
    key: &KeyPair,
    client: Option<&Certificate>,
) -> Server {
    #[allow(deprecated, reason = "the client uses ring too")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let key = provider
        .key_provider
        .load_private_key(PrivateKeyDer::Pkcs8(key.serialize_der().into()))
        .unwrap();
    let verifier = client.map_or_else(WebPkiClientVerifier::no_client_auth, |client| {
        let mut roots = rustls::RootCertStore::empty();
        roots.add(client.der().clone()).unwrap();
        WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone())
            .build()
            .unwrap()
    });
    let config = rustls::ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_client_cert_verifier(verifier)
        .with_cert_resolver(Arc::new(SingleCertAndKey::from(CertifiedKey::new(
            vec![certificate],
            key,
        ))));
    let config = Arc::new(config);
    Server::raw(move |stream| {
        let mut stream = rustls::StreamOwned::new(
            rustls::ServerConnection::new(config.clone()).unwrap(),
            stream,
        );
        if Received::read(&mut stream).is_err() {
            // Closing at once could reset the connection before the client has read the alert.
            return fall_silent(&mut stream.sock);
        }
        let all_assets =
            text(fixture("documents/shop.xml")).replace(r#"assetCount="7""#, r#"assetCount="5""#);
        stream.write_all(whole(200, &all_assets).as_bytes())?;
        stream.flush()
    })
}

/// A server with a self-signed certificate, and that certificate in PEM form.
fn https_server(is_ca: IsCa) -> (Server, String) {
    let (certificate, key) = self_signed("127.0.0.1", is_ca);
    (
        serve(certificate.der().clone(), &key, None),
        certificate.pem(),
    )
}

fn failure(server: &Server, options: AgentOptions) -> String {
    let agent = Agent::with_options(&server.url.replace("http", "https"), options);
    agent
        .and_then(|agent| agent.assets())
        .unwrap_err()
        .to_string()
}

#[test]
fn a_self_signed_authority_is_explained() {
    let (server, pem) = https_server(IsCa::Ca(BasicConstraints::Unconstrained));
    assert!(failure(&server, AgentOptions::new().trusted(pem.into_bytes())).ends_with("CA:FALSE"));
}

#[test]
fn https_works_with_the_shops_own_certificate_and_not_without() {
    let (server, pem) = https_server(IsCa::NoCa);
    let url = server.url.replace("http", "https");
    let folder = tempfile::tempdir().unwrap();
    let pem = scratch::put(folder.path().join("agent.pem"), pem);
    assert!(
        mtconnect(&["show", &url, "--ca-cert", pem.to_str().unwrap()], "")
            .ok()
            .out
            .contains("4 tools")
    );
    mtconnect(&["show", &url], "").fails(2, "has to be named as trusted");
    mtconnect(&["show", &url, "--ca-cert", "documents/shop.xml"], "")
        .fails(2, "no certificate in PEM form");
}

#[test]
fn an_agents_certificate_that_cannot_be_used_is_explained() {
    let (certificate, key) = self_signed("mill", IsCa::NoCa);
    for (der, cause) in [
        (certificate.der().clone(), "alternative names"),
        (as_version_1(&certificate), "X.509 version 1"),
    ] {
        let message = failure(
            &serve(der, &key, None),
            AgentOptions::new().trusted(certificate.pem().into_bytes()),
        );
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn an_agent_that_asks_for_a_client_certificate_gets_it() {
    let (agents, agents_key) = self_signed("127.0.0.1", IsCa::NoCa);
    let (ours, our_key) = self_signed("monitor", IsCa::NoCa);
    let (strangers, strangers_key) = self_signed("monitor", IsCa::NoCa);
    let server = serve(agents.der().clone(), &agents_key, Some(&ours));
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, pem: String| {
        scratch::put(folder.path().join(name), pem)
            .display()
            .to_string()
    };
    let (url, trusted) = (
        server.url.replace("http", "https"),
        file("agent.pem", agents.pem()),
    );
    let show = |options: &[&str]| {
        mtconnect(
            &[&["show", &url, "--ca-cert", &trusted], options].concat(),
            "",
        )
    };

    let (cert, key) = (
        file("ours.pem", ours.pem()),
        file("ours.key", our_key.serialize_pem()),
    );
    assert!(
        show(&["--cert", &cert, "--key", &key])
            .ok()
            .out
            .contains("4 tools")
    );
    show(&[
        "--cert",
        &file("both.pem", our_key.serialize_pem() + &ours.pem()),
    ])
    .ok();
    show(&[]).fails(2, "the agent asks for a client certificate");
    show(&[
        "--cert",
        &file(
            "stranger.pem",
            strangers.pem() + &strangers_key.serialize_pem(),
        ),
    ])
    .fails(2, "the agent does not accept the client certificate");
    show(&["--cert", &cert, "--key", "none.key"]).fails(2, "none.key");
}

#[test]
fn a_client_certificate_that_cannot_be_used_is_refused_with_the_cause() {
    use base64::prelude::{BASE64_STANDARD, Engine};

    let pem = |label: &str, der: &[u8]| {
        format!(
            "-----BEGIN {label}-----\n{}\n-----END {label}-----\n",
            BASE64_STANDARD.encode(der)
        )
    };
    let (certificate, key) = self_signed("monitor", IsCa::NoCa);
    let (chain, key) = (certificate.pem(), key.serialize_pem());
    for (chain, key, cause) in [
        (&key, &key, "has no certificate in PEM form"),
        (
            &chain.replacen("MI", "!!", 1),
            &key,
            "has a damaged certificate",
        ),
        (&pem("CERTIFICATE", b"junk"), &key, "not valid X.509"),
        (
            &pem("CERTIFICATE", &as_version_1(&certificate)),
            &key,
            "X.509 version 1",
        ),
        (&chain, &chain, "no private key in PEM form"),
        (
            &chain,
            &pem("ENCRYPTED PRIVATE KEY", b"junk"),
            "its key is encrypted",
        ),
        (
            &chain,
            &pem("PRIVATE KEY", b"junk"),
            "failed to parse private key",
        ),
        (
            &chain,
            &KeyPair::generate().unwrap().serialize_pem(),
            "belongs to another certificate",
        ),
    ] {
        let options = AgentOptions::new()
            .client_certificate(ClientCertificate::from_pem(chain.as_str(), key.as_str()));
        assert!(format!("{options:?}").contains("ClientCertificate { .. }"));
        let message = Agent::with_options("https://127.0.0.1", options)
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
}
