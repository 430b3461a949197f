//! Agents behind https.

use std::io::Write;
use std::sync::Arc;

use mtconnect::{Agent, AgentOptions};

use super::server::{Received, Server, whole};
use crate::common::{fixture, mtconnect, text};

/// A server of `shop.xml` with a self-signed certificate, and that certificate in PEM form.
fn https_server(is_ca: rcgen::IsCa) -> (Server, String) {
    let mut parameters = rcgen::CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
    parameters.is_ca = is_ca;
    let key = rcgen::KeyPair::generate().unwrap();
    let certificate = parameters.self_signed(&key).unwrap();
    let key = rustls::pki_types::PrivateKeyDer::Pkcs8(key.serialize_der().into());
    #[allow(deprecated, reason = "the client uses ring too")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = rustls::ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate.der().clone()], key);
    let config = Arc::new(config.unwrap());
    let server = Server::raw(move |stream| {
        let mut stream = rustls::StreamOwned::new(
            rustls::ServerConnection::new(config.clone()).unwrap(),
            stream,
        );
        Received::read(&mut stream)?;
        let all_assets =
            text(fixture("documents/shop.xml")).replace(r#"assetCount="7""#, r#"assetCount="5""#);
        stream.write_all(whole(200, &all_assets).as_bytes())?;
        stream.flush()
    });
    (server, certificate.pem())
}

#[test]
fn a_self_signed_authority_is_explained() {
    let (server, pem) = https_server(rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained));
    let options = AgentOptions::new().trusted(pem.into_bytes());
    let agent = Agent::with_options(&server.url.replace("http", "https"), options).unwrap();
    assert!(
        agent
            .assets()
            .unwrap_err()
            .to_string()
            .ends_with("CA:FALSE")
    );
}

#[test]
fn https_works_with_the_shops_own_certificate_and_not_without() {
    let (server, pem) = https_server(rcgen::IsCa::NoCa);
    let url = server.url.replace("http", "https");
    let folder = tempfile::tempdir().unwrap();
    let pem = crate::common::scratch::put(folder.path().join("agent.pem"), pem);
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
