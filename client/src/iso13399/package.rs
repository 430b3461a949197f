//! Reads the files of the products in a GTC package, which is a zip.

use std::collections::HashSet;
use std::fmt;
use std::io::{Read, Seek};

use mtconnect_assets::rules::{LIMIT_EXCEEDED, MALFORMED, WRONG_DOCUMENT};
use mtconnect_assets::{Error, Limits, Rule};
use mtconnect_runtime::support::quote;
use zip::ZipArchive;

use crate::rules::finding;

/// The member that lists the products, and the element in it that names the file of each.
const ASSORTMENT: &str = "package_assortment.xml";
const LISTED_FILE: &str = "<p21_file_url>";

/// The extensions of a maker's files. Other Part 21 files of a package, such as `*.stp`, are models for CAD.
const EXTENSIONS: [&str; 2] = ["p21", "ctf"];

/// The file of one product.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// The file's path in the package.
    pub name: String,
    /// The content, for [`read`](super::read).
    pub bytes: Vec<u8>,
}

/// An iterator over the files of the products in a package. Each is unpacked into memory when its turn comes. A file that
/// the package lists and lacks is an error at the end.
pub struct Package<R> {
    archive: ZipArchive<R>,
    /// The indices of the members that are still to come.
    indices: std::vec::IntoIter<usize>,
    missing: std::vec::IntoIter<String>,
    limits: Limits,
    unpacked: u64,
}

fn error(rule: &Rule, message: String) -> Error {
    Error::Input(Box::new(finding(rule, message)))
}

/// Returns the last step of a path, which may have either kind of slash.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Whether a file is a maker's, by its name. macOS adds a hidden file beside each.
pub fn is_makers_file(path: &str) -> bool {
    let name = file_name(path);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    !name.starts_with('.')
        && EXTENSIONS
            .iter()
            .any(|known| known.eq_ignore_ascii_case(extension))
}

impl<R: Read + Seek> Package<R> {
    /// Opens a package. The limit on one asset applies to each member, and that on a whole document to all together.
    ///
    /// # Errors
    ///
    /// Fails if the input is no zip, or has no file of a product.
    pub fn new(input: R, limits: &Limits) -> Result<Self, Error> {
        let archive = ZipArchive::new(input).map_err(|cause| {
            error(
                &MALFORMED,
                format!("this zip cannot be opened, and may be cut off: {cause}"),
            )
        })?;
        let names: Vec<String> = (0..archive.len())
            .map(|index| name_of(&archive, index))
            .collect();
        let mut package = Self {
            archive,
            indices: Vec::new().into_iter(),
            missing: Vec::new().into_iter(),
            limits: *limits,
            unpacked: 0,
        };
        let listed = match names
            .iter()
            .position(|name| file_name(name).eq_ignore_ascii_case(ASSORTMENT))
        {
            Some(index) => listed_files(&package.unpack(index)?.bytes),
            None => Vec::new(),
        };
        let wanted: HashSet<&str> = listed.iter().map(String::as_str).collect();
        let is_product = |index: &usize| {
            is_makers_file(&names[*index]) || wanted.contains(file_name(&names[*index]))
        };
        let mut indices: Vec<usize> = (0..names.len()).filter(is_product).collect();
        indices.sort_by_key(|index| &names[*index]);
        if indices.is_empty() {
            return Err(error(
                &WRONG_DOCUMENT,
                "this zip has no `*.p21` file, so it is no package of tool data".to_owned(),
            ));
        }
        let present: HashSet<&str> = names.iter().map(|name| file_name(name)).collect();
        package.missing = listed
            .iter()
            .filter(|name| !present.contains(name.as_str()))
            .cloned()
            .collect::<Vec<String>>()
            .into_iter();
        package.indices = indices.into_iter();
        Ok(package)
    }

    fn unpack(&mut self, index: usize) -> Result<Member, Error> {
        let name = name_of(&self.archive, index);
        let damaged = |cause: &dyn fmt::Display| {
            error(
                &MALFORMED,
                format!("the member {} cannot be unpacked: {cause}", quote(&name)),
            )
        };
        let most = self.limits.asset_bytes as u64;
        let mut bytes: Vec<u8> = Vec::new();
        // The stated size may be a lie, so the bytes are counted as they come.
        let outcome = self
            .archive
            .by_index(index)
            .map_err(|cause| damaged(&cause))?
            .take(most.saturating_add(1))
            .read_to_end(&mut bytes);
        self.unpacked += bytes.len() as u64;
        let excess = if self.unpacked > self.limits.document_bytes {
            Some(format!(
                "{} bytes for a whole package",
                self.limits.document_bytes
            ))
        } else {
            (bytes.len() as u64 > most).then(|| format!("{most} bytes for one member"))
        };
        if let Some(limit) = excess {
            // Such a package is not to be trusted with more time.
            (self.indices, self.missing) = Default::default();
            return Err(error(
                &LIMIT_EXCEEDED,
                format!(
                    "with {}, the zip unpacks past the limit of {limit}",
                    quote(&name)
                ),
            ));
        }
        outcome.map_err(|cause| damaged(&cause))?;
        Ok(Member { name, bytes })
    }
}

fn name_of(archive: &ZipArchive<impl Read + Seek>, index: usize) -> String {
    archive
        .name_for_index(index)
        .and_then(Result::ok)
        .unwrap_or_default()
        .into_owned()
}

/// Returns the names of the files that an assortment lists. They are searched for as text, since a tree of a large
/// assortment would take more memory than all else.
fn listed_files(assortment: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(assortment);
    let urls = text
        .split(LISTED_FILE)
        .skip(1)
        .filter_map(|rest| Some(rest.split_once('<')?.0.trim()));
    // A URL with a host names a file that is not meant to be in the package.
    urls.filter(|url| !url.is_empty() && !url.contains("://"))
        .map(|url| file_name(url).replace("&amp;", "&"))
        .collect()
}

impl<R: Read + Seek> Iterator for Package<R> {
    type Item = Result<Member, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.indices.next() {
            Some(index) => Some(self.unpack(index)),
            None => Some(Err(error(
                &MALFORMED,
                format!(
                    "the assortment lists {}, and the package lacks it",
                    quote(&self.missing.next()?)
                ),
            ))),
        }
    }
}

impl<R> fmt::Debug for Package<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Package")
            .field("remaining", &self.indices.len())
            .finish_non_exhaustive()
    }
}
