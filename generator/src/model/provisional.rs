//! Provisional releases: those that some source knows, but whose XSD for this document has not
//! come. Each is assumed to be written as the release before it is.

use std::collections::BTreeSet;

use super::{Model, Release, Schema};

impl Model {
    /// Whether the model has the real XSD of the release.
    pub fn has_xsd(&self, release: Release) -> bool {
        self.schemas.contains_key(&release) && !self.provisional.contains(&release)
    }

    /// Returns the newest release whose real XSD the model has.
    pub fn newest_xsd(&self) -> Option<Release> {
        let mut releases = self.schemas.keys().copied();
        releases.rfind(|release| self.has_xsd(*release))
    }

    /// Makes a provisional release of each of the `known` releases that comes after the newest XSD.
    /// If XSDs have come out of order, that also holds for each one that comes after `settled`.
    /// Provisional releases from an earlier call are replaced.
    pub fn set_provisional(&mut self, known: &BTreeSet<Release>, settled: Option<Release>) {
        self.remove_provisional();
        let newest = self.newest_xsd();
        let last_settled = settled.map_or(newest, |settled| newest.min(Some(settled)));
        for release in known.iter().filter(|known| Some(**known) > last_settled) {
            let before = self.schemas.range(..=release).next_back();
            if let Some((earlier, schema)) = before.filter(|(earlier, _)| *earlier != release) {
                let copy = copy_for(*release, *earlier, schema);
                self.schemas.insert(*release, copy);
                self.provisional.insert(*release);
            }
        }
    }

    pub fn remove_provisional(&mut self) {
        for release in std::mem::take(&mut self.provisional) {
            self.schemas.remove(&release);
        }
    }

    /// Keeps the XSDs and the provisional releases for which `is_wanted` holds.
    pub fn retain_releases(&mut self, is_wanted: impl Fn(Release) -> bool) {
        self.schemas.retain(|release, _| is_wanted(*release));
        self.provisional.retain(|release| is_wanted(*release));
    }
}

/// Copies the `schema` of the release `earlier`, and gives the copy the namespace of `release`.
fn copy_for(release: Release, earlier: Release, schema: &Schema) -> Schema {
    let namespace = match schema.namespace.strip_suffix(&earlier.to_string()) {
        Some(stem) => format!("{stem}{release}"),
        None => schema.namespace.clone(),
    };
    Schema {
        namespace,
        ..schema.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn releases(text: &str) -> BTreeSet<Release> {
        text.split(' ').map(|word| word.parse().unwrap()).collect()
    }

    fn model_of(xsds: &str) -> Model {
        let schema = |release: Release| Schema {
            namespace: format!("urn:t:{release}"),
            root: format!("From{release}"),
            ..Schema::default()
        };
        let schemas = releases(xsds).into_iter();
        Model {
            schemas: schemas.map(|release| (release, schema(release))).collect(),
            ..Model::default()
        }
    }

    #[test]
    fn a_provisional_release_is_a_copy_of_the_one_before() {
        let mut model = model_of("1.2 1.4");
        model.set_provisional(&releases("1.1 1.3 1.4 1.5 1.6"), Some(Release::new(1, 8)));
        assert_eq!(model.provisional, releases("1.5 1.6"));
        let copy = &model.schemas[&Release::new(1, 6)];
        assert_eq!([&copy.namespace, &copy.root], ["urn:t:1.6", "From1.4"]);
        assert_eq!(model.newest_xsd(), Some(Release::new(1, 4)));
    }

    #[test]
    fn a_release_stays_provisional_when_a_later_xsd_comes_first() {
        let mut model = model_of("1.2 1.4");
        model.set_provisional(&releases("1.3"), Some(Release::new(1, 2)));
        assert_eq!(model.provisional, releases("1.3"));
    }
}
