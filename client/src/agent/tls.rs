//! Sets up TLS from the certificates in the options, and explains its errors.

use std::sync::Arc;

use rustls::CertificateError;
use rustls::crypto::CryptoProvider;
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig};

use super::options::AgentOptions;
use crate::error::Cause;

pub fn config(options: &AgentOptions) -> Result<TlsConfig, Cause> {
    let roots = match &options.trusted {
        Some(pem) => roots(pem)?,
        None => RootCerts::WebPki,
    };
    Ok(TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider())
        .root_certs(roots)
        .build())
}

/// Returns the provider of cryptography that the program has installed, or else ring.
#[allow(
    deprecated,
    reason = "ring has no post-quantum key exchange, which docs/agents.md says"
)]
fn provider() -> Arc<CryptoProvider> {
    match CryptoProvider::get_default() {
        Some(installed) => Arc::clone(installed),
        None => Arc::new(rustls::crypto::ring::default_provider()),
    }
}

fn certificates_in(pem: &[u8]) -> Vec<Certificate<'static>> {
    let certificate = |item: PemItem<'static>| match item {
        PemItem::Certificate(certificate) => Some(certificate),
        _ => None,
    };
    ureq::tls::parse_pem(pem)
        .map_while(Result::ok)
        .filter_map(certificate)
        .collect()
}

fn roots(pem: &[u8]) -> Result<RootCerts, Cause> {
    let certificates = certificates_in(pem);
    if certificates.is_empty() {
        return Err(Cause::Unusable(
            "what is to be trusted has no certificate in PEM form".to_owned(),
        ));
    }
    Ok(RootCerts::new_with_certs(&certificates))
}

/// Returns advice to append to the message of an error. It is empty unless a certificate is at fault.
pub fn hint(error: &ureq::Error) -> &'static str {
    tls_error(error).map_or("", certificate_hint)
}

fn tls_error(error: &ureq::Error) -> Option<&rustls::Error> {
    match error {
        ureq::Error::Rustls(error) => Some(error),
        ureq::Error::Io(error) => error.get_ref()?.downcast_ref(),
        _ => None,
    }
}

fn certificate_hint(error: &rustls::Error) -> &'static str {
    match error {
        rustls::Error::InvalidCertificate(CertificateError::UnknownIssuer) => {
            "; a shop's own certificate has to be named as trusted"
        }
        rustls::Error::InvalidCertificate(CertificateError::Other(other))
            if matches!(
                other.0.downcast_ref(),
                Some(webpki::Error::CaUsedAsEndEntity)
            ) =>
        {
            "; a self-signed certificate must be made with CA:FALSE"
        }
        _ => "",
    }
}
