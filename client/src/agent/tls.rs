//! Sets up TLS from the certificates in the options, and explains its errors.

use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::CertifiedKey;
use rustls::{AlertDescription, CertificateError, Error, RootCertStore};
use ureq::tls::{Certificate, ClientCert, PrivateKey, RootCerts, TlsConfig};

use super::options::{AgentOptions, ClientCertificate};
use crate::error::Cause;

const VERSION_1: &str =
    "it is of X.509 version 1, and must be made again with an extension, which makes it version 3";

pub fn config(options: &AgentOptions) -> Result<TlsConfig, Cause> {
    let provider = provider();
    let roots = match &options.trusted {
        Some(pem) => {
            roots(pem).map_err(|cause| Cause::Unusable(format!("what is to be trusted {cause}")))?
        }
        None => RootCerts::WebPki,
    };
    let client_certificate = options
        .client_certificate
        .as_ref()
        .map(|certificate| checked(certificate, &provider))
        .transpose()
        .map_err(|cause| {
            Cause::Unusable(format!("the client certificate cannot be used: {cause}"))
        })?;
    Ok(TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider)
        .root_certs(roots)
        .client_cert(client_certificate)
        .build())
}

/// Sets up TLS for a broker. The certificates must have passed the checks of [`config`], which has the clearer messages.
#[cfg(feature = "mqtt")]
pub fn config_for_broker(options: &AgentOptions) -> Result<rustls::ClientConfig, Cause> {
    let unusable =
        |error: &dyn std::fmt::Display| Cause::Unusable(format!("TLS cannot be set up: {error}"));
    let mut roots = RootCertStore::empty();
    match &options.trusted {
        Some(pem) => {
            roots.add_parsable_certificates(certificates_in(pem).map_err(Cause::Unusable)?);
        }
        None => roots.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned()),
    }
    let builder = rustls::ClientConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .map_err(|error| unusable(&error))?
        .with_root_certificates(roots);
    let Some(certificate) = &options.client_certificate else {
        return Ok(builder.with_no_client_auth());
    };
    let chain = certificates_in(&certificate.chain).map_err(Cause::Unusable)?;
    let key = PrivateKeyDer::from_pem_slice(&certificate.key).map_err(|error| unusable(&error))?;
    builder
        .with_client_auth_cert(chain, key)
        .map_err(|error| unusable(&error))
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

/// Reads the certificates of a PEM file. An error is a phrase that lacks its subject.
fn certificates_in(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, String> {
    let certificates: Vec<CertificateDer<'static>> = CertificateDer::pem_slice_iter(pem)
        .collect::<Result<_, _>>()
        .map_err(|error| format!("has a damaged certificate: {error}"))?;
    if certificates.is_empty() {
        return Err("has no certificate in PEM form".to_owned());
    }
    Ok(certificates)
}

fn for_ureq(certificates: &[CertificateDer<'_>]) -> Vec<Certificate<'static>> {
    certificates
        .iter()
        .map(|der| Certificate::from_der(der).to_owned())
        .collect()
}

/// Reads the certificates to trust. A system's bundle may have a few that cannot be parsed, so one that can be
/// parsed is enough.
fn roots(pem: &[u8]) -> Result<RootCerts, String> {
    let certificates = certificates_in(pem)?;
    let (usable, _) = RootCertStore::empty().add_parsable_certificates(certificates.clone());
    if usable == 0 {
        return Err("has no certificate that is valid X.509".to_owned());
    }
    Ok(RootCerts::new_with_certs(&for_ureq(&certificates)))
}

/// Reads a client certificate and checks it against its key, since ureq would panic if they did not fit.
fn checked(
    certificate: &ClientCertificate,
    provider: &CryptoProvider,
) -> Result<ClientCert, String> {
    let chain = certificates_in(&certificate.chain).map_err(|cause| format!("its file {cause}"))?;
    if is_encrypted(&certificate.key) {
        return Err(
            "its key is encrypted; `openssl pkey -in KEY -out NEW` writes a plain copy".to_owned(),
        );
    }
    let (Ok(key), Ok(ureqs_key)) = (
        PrivateKeyDer::from_pem_slice(&certificate.key),
        PrivateKey::from_pem(&certificate.key),
    ) else {
        return Err("no private key in PEM form was given with it".to_owned());
    };
    match CertifiedKey::from_der(chain.clone(), key, provider) {
        Ok(_) => Ok(ClientCert::new_with_certs(&for_ureq(&chain), ureqs_key)),
        Err(Error::InconsistentKeys(_)) => Err("the key belongs to another certificate".to_owned()),
        Err(error) if is_version_1(&error) => Err(VERSION_1.to_owned()),
        Err(Error::General(cause)) => Err(format!("{cause}; an RSA key needs 2048 to 4096 bits")),
        Err(error) => Err(format!("it is not valid X.509 ({error})")),
    }
}

/// Whether a PEM file has a key that needs a password, in the form of PKCS #8 or in the older one of OpenSSL.
fn is_encrypted(pem: &[u8]) -> bool {
    let text = String::from_utf8_lossy(pem);
    text.contains("BEGIN ENCRYPTED") || text.contains("4,ENCRYPTED")
}

/// Returns advice to append to the message of an error. It is empty unless a certificate is at fault.
pub fn hint(error: &ureq::Error) -> String {
    hint_for(tls_error(error))
}

/// Returns that advice for the error of TLS behind a failure, if there is one.
pub fn hint_for(error: Option<&Error>) -> String {
    match error {
        Some(error) if is_version_1(error) => {
            format!("; the agent's certificate cannot be used: {VERSION_1}")
        }
        Some(error) => advice(error)
            .map(|advice| format!("; {advice}"))
            .unwrap_or_default(),
        None => String::new(),
    }
}

fn tls_error(error: &ureq::Error) -> Option<&Error> {
    match error {
        ureq::Error::Rustls(error) => Some(error),
        ureq::Error::Io(error) => error.get_ref()?.downcast_ref(),
        _ => None,
    }
}

/// Returns the cause of an error about a certificate, if rustls has no name of its own for it.
fn webpki_error(error: &Error) -> Option<&webpki::Error> {
    match error {
        Error::InvalidCertificate(CertificateError::Other(other)) => other.0.downcast_ref(),
        _ => None,
    }
}

fn is_version_1(error: &Error) -> bool {
    webpki_error(error) == Some(&webpki::Error::UnsupportedCertVersion)
}

fn advice(error: &Error) -> Option<&'static str> {
    use AlertDescription::{
        BadCertificate, CertificateExpired, CertificateRequired, CertificateUnknown, DecryptError,
        HandshakeFailure, UnknownCA, UnsupportedCertificate,
    };

    Some(match error {
        Error::InvalidCertificate(CertificateError::UnknownIssuer) => {
            "a shop's own certificate has to be named as trusted"
        }
        Error::InvalidCertificate(
            CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. },
        ) => {
            "the host must be among the certificate's alternative names, since its common name does not count"
        }
        Error::AlertReceived(CertificateRequired) => "the agent asks for a client certificate",
        // TLS 1.2 has no alert for a missing certificate.
        Error::AlertReceived(HandshakeFailure) => {
            "the agent may be asking for a client certificate"
        }
        Error::AlertReceived(
            BadCertificate
            | CertificateExpired
            | CertificateUnknown
            | DecryptError
            | UnknownCA
            | UnsupportedCertificate,
        ) => "the agent does not accept the client certificate",
        _ if webpki_error(error) == Some(&webpki::Error::CaUsedAsEndEntity) => {
            "a self-signed certificate must be made with CA:FALSE"
        }
        _ => return None,
    })
}
