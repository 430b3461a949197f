//! Parses an agent's URL, and keeps its user name and password apart from the rest.

use base64::Engine;
use http::{HeaderValue, Uri};
use mtconnect_assets::devices::Role;
use percent_encoding::percent_decode_str;

use crate::error::{Cause, ClientError};

/// The path segments that ask an agent for a document, each with the role of that document.
const REQUESTS: [(&str, Option<Role>); 5] = [
    ("probe", Some(Role::Probe)),
    ("current", Some(Role::Current)),
    ("sample", Some(Role::Sample)),
    ("assets", None),
    ("asset", None),
];

/// A path with one of these endings names a file on a web server.
const FILES: [&str; 5] = [".xml", ".json", ".shdr", ".txt", ".log"];

/// The query parameters that choose a range of the agent's buffer, or the pace of a stream.
const PAGING: [&str; 6] = ["from", "to", "at", "count", "interval", "heartbeat"];

const ASSET_FILTERS: [&str; 3] = ["type", "device", "removed"];

#[derive(Debug, Clone)]
pub struct Address {
    /// The URL up to where the agent's requests begin, with no slash at the end.
    pub base: String,
    /// The rest of the URL, if it names one document, such as `/current?path=//Axes`.
    pub target: Option<String>,
    pub role: Option<Role>,
    /// The header for basic authentication. It is marked as sensitive, so that `Debug` hides it.
    pub authorization: Option<HeaderValue>,
}

/// Splits a URL into the scheme with its slashes, the credentials, and the rest. A password may
/// contain any character that someone forgot to escape. So the credentials reach to the last `@`,
/// unless that `@` comes after a host and is part of a request.
fn split(url: &str) -> (&str, Option<&str>, &str) {
    let (scheme, rest) = url.split_at(url.find("://").map_or(0, |place| place + 3));
    let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
    let (credentials, host) = authority
        .rsplit_once('@')
        .map_or((None, authority), |(credentials, host)| {
            (Some(credentials), host)
        });
    let is_host = host.ends_with(']')
        || host
            .rsplit_once(':')
            .is_none_or(|(_, port)| port.parse::<u16>().is_ok());
    let names_request = REQUESTS
        .iter()
        .any(|(name, _)| rest.contains(&format!("/{name}")));
    match rest.rsplit_once('@') {
        Some((credentials, rest)) if !(is_host && names_request) => {
            (scheme, Some(credentials), rest)
        }
        _ => (scheme, credentials, &rest[authority.len() - host.len()..]),
    }
}

/// Returns a URL without its user name and password, so that it can be shown. The URL need not be
/// valid.
pub fn without_credentials(url: &str) -> String {
    let (scheme, _, rest) = split(url);
    format!("{scheme}{rest}")
}

fn basic(credentials: &str) -> Option<HeaderValue> {
    let mut plain: Vec<u8> = percent_decode_str(credentials).collect();
    plain.extend((!credentials.contains(':')).then_some(b':'));
    let mut value = HeaderValue::try_from(format!(
        "Basic {}",
        base64::prelude::BASE64_STANDARD.encode(plain)
    ))
    .ok()?;
    value.set_sensitive(true);
    Some(value)
}

/// Escapes the characters that a URL may not contain, since people type an XPath unescaped.
fn with_escapes(url: &str) -> String {
    const FORBIDDEN: &percent_encoding::AsciiSet = &percent_encoding::CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'|')
        .add(b'`');
    percent_encoding::utf8_percent_encode(url, FORBIDDEN).to_string()
}

impl Address {
    pub fn parse(url: &str) -> Result<Self, ClientError> {
        let url = url.trim();
        let shown = without_credentials(url);
        let unusable =
            |cause: &str| ClientError::new(shown.clone(), Cause::Unusable(cause.to_owned()));
        let uri: Uri = with_escapes(&shown)
            .parse()
            .map_err(|error| unusable(&format!("this is no URL: {error}")))?;
        let scheme = uri.scheme_str().map(str::to_ascii_lowercase);
        let (Some(scheme @ ("http" | "https" | "mqtt" | "mqtts")), Some(authority)) =
            (scheme.as_deref(), uri.authority())
        else {
            return Err(unusable(
                "an agent's URL starts with http:// or https://, and a broker's with mqtt:// or mqtts://",
            ));
        };
        let credentials = split(url).1;
        // Such a URL could mean either of two hosts. We do not guess, because the host gets the
        // password.
        if credentials.is_some_and(|credentials| credentials.contains(['/', '?', '#'])) {
            return Err(unusable(
                "write a `/`, `?` or `#` of a password as %2F, %3F or %23, and an `@` of a path as %40",
            ));
        } else if authority.host().is_empty()
            || (authority.as_str() != authority.host() && authority.port().is_none())
        {
            return Err(unusable(
                "the URL needs a host, and its port must be a number up to 65535",
            ));
        }
        let path = uri.path().trim_end_matches('/');
        let (start, role) = request_in(path).unwrap_or((path.len(), None));
        let query = uri
            .query()
            .map(|query| format!("?{query}"))
            .unwrap_or_default();
        Ok(Self {
            base: format!("{scheme}://{authority}{}", &path[..start]),
            target: Some(format!("{}{query}", &path[start..])).filter(|target| !target.is_empty()),
            role,
            authorization: credentials.and_then(basic),
        })
    }

    pub fn is_of_broker(&self) -> bool {
        self.base.starts_with("mqtt")
    }

    /// The user name and the password, decoded.
    #[cfg(feature = "mqtt")]
    pub fn login(&self) -> Option<(String, String)> {
        let encoded = self
            .authorization
            .as_ref()?
            .as_bytes()
            .strip_prefix(b"Basic ")?;
        let plain = base64::prelude::BASE64_STANDARD.decode(encoded).ok()?;
        let plain = String::from_utf8_lossy(&plain);
        let (user, password) = plain.split_once(':')?;
        Some((user.to_owned(), password.to_owned()))
    }

    /// Splits off the last segment of the path, which may name a device. Returns the shorter
    /// address and that segment.
    pub fn split_last_step(&self) -> Option<(Self, String)> {
        let (parent, step) = self.base.rsplit_once('/')?;
        if parent.ends_with('/') {
            return None;
        }
        let parent = Self {
            base: parent.to_owned(),
            ..self.without_target()
        };
        Some((parent, decoded(step)))
    }

    pub fn without_target(&self) -> Self {
        Self {
            target: None,
            role: None,
            ..self.clone()
        }
    }

    /// The request that the URL names, such as `/current`, without its query. It is empty if the
    /// URL names none.
    pub fn request_path(&self) -> &str {
        let target = self.target.as_deref().unwrap_or_default();
        target.split_once('?').map_or(target, |(path, _)| path)
    }

    pub fn names_asset_list(&self) -> bool {
        matches!(self.request_path(), "/assets" | "/asset")
    }

    /// Iterates over the parameters of the URL's query, each in the form `name=value`.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        let query = self
            .target
            .as_deref()
            .and_then(|target| target.split_once('?'));
        query
            .map_or("", |(_, query)| query)
            .split('&')
            .filter(|parameter| !parameter.is_empty())
    }

    /// Returns the parameters that filter observations, such as `path`.
    pub fn observation_filters(&self) -> Vec<&str> {
        let is_about_observations = matches!(self.request_path(), "" | "/current" | "/sample");
        let is_filter = |parameter: &&str| {
            let name = name_of(parameter);
            is_about_observations && !PAGING.contains(&name) && !ASSET_FILTERS.contains(&name)
        };
        self.parameters().filter(is_filter).collect()
    }

    /// Returns the parameters that filter assets, such as `type`.
    pub fn asset_filters(&self) -> Vec<&str> {
        let is_filter = |parameter: &&str| match name_of(parameter) {
            name if self.names_asset_list() => !PAGING.contains(&name),
            name => self.request_path().is_empty() && ASSET_FILTERS.contains(&name),
        };
        self.parameters().filter(is_filter).collect()
    }
}

pub fn name_of(parameter: &str) -> &str {
    parameter
        .split_once('=')
        .map_or(parameter, |(name, _)| name)
}

/// Returns the decoded value of the parameter called `name`.
pub fn value_of(parameters: &[&str], name: &str) -> Option<String> {
    let parameter = parameters
        .iter()
        .find(|parameter| name_of(parameter) == name)?;
    Some(decoded(parameter.split_once('=')?.1))
}

/// Decodes a part of a URL as the reference agent does, which takes a `+` for a space even in a
/// path.
fn decoded(text: &str) -> String {
    percent_decode_str(&text.replace('+', " "))
        .decode_utf8_lossy()
        .into_owned()
}

/// Finds where in the path a request or a file name begins. Also returns the role of the reply.
fn request_in(path: &str) -> Option<(usize, Option<Role>)> {
    let (before, last) = path.rsplit_once('/')?;
    if let Some((base, "asset" | "assets")) = before.rsplit_once('/') {
        return Some((base.len(), None));
    }
    let named = REQUESTS
        .iter()
        .find(|(name, _)| *name == last)
        .map(|(_, role)| *role);
    let is_file = FILES
        .iter()
        .any(|ending| last.to_ascii_lowercase().ends_with(ending));
    named
        .or(is_file.then_some(None))
        .map(|role| (before.len(), role))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_an_agent_and_perhaps_a_request() {
        let cases = [
            ("http://mill:5000/", "http://mill:5000", None),
            (
                "HTTPS://u:p@[::1]/cell/Mill",
                "https://[::1]/cell/Mill",
                None,
            ),
            (
                "http://mill/Mill/current?path=//A[@b=\"c\"]",
                "http://mill/Mill",
                Some("/current?path=//A[@b=%22c%22]"),
            ),
            ("http://u:p@mill/asset/@7", "http://mill", Some("/asset/@7")),
            (
                "http://files/shop/Tools.XML",
                "http://files/shop",
                Some("/Tools.XML"),
            ),
        ];
        for (url, base, target) in cases {
            let address = Address::parse(url).unwrap();
            assert_eq!(
                (address.base.as_str(), address.target.as_deref()),
                (base, target)
            );
        }
    }

    #[test]
    fn no_form_of_a_url_shows_its_password() {
        for url in [
            "http://u:secret@mill",
            "http://u:sec@secret@mill/probe",
            "http://u:a/secret@mill/probe",
            "http://u:12/secret@mill",
            "http://u:secret#@mill",
            "ftp://u:secret@mill",
            "u:secret@mill",
            "http://u:secret@mill:port",
        ] {
            let shown = format!("{} {:?}", without_credentials(url), Address::parse(url));
            assert!(
                !shown.contains("secret") && shown.contains("mill"),
                "{shown}"
            );
        }
    }
}
