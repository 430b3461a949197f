//! Keeps `xsi:schemaLocation` true to the release that is written.

/// The `locations` with the pair for another release replaced by one for the release of
/// `namespace`. Returns `None` if nothing changes.
pub fn relocate(locations: &str, namespace: &str) -> Option<String> {
    let (stem, release) = namespace.rsplit_once(':')?;
    let mut words: Vec<String> = locations.split_whitespace().map(str::to_owned).collect();
    let pair = words.chunks_mut(2).find(|pair| {
        pair[0]
            .rsplit_once(':')
            .is_some_and(|(other, _)| other == stem)
    })?;
    if pair[0] == namespace {
        return None;
    }
    let old = format!("_{}", &pair[0][stem.len() + 1..]);
    pair[0] = namespace.to_owned();
    if let Some(location) = pair.get_mut(1) {
        let file = location.rfind('/').map_or(0, |slash| slash + 1);
        let renamed = location[file..].replacen(&old, &format!("_{release}"), 1);
        location.replace_range(file.., &renamed);
    }
    Some(words.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_file_name_of_the_documents_own_pair_changes() {
        let locations = "urn:v:1.8 v_1.8.xsd urn:own:1.8 dir_1.8/own_1.8.xsd";
        assert_eq!(
            relocate(locations, "urn:own:2.5").unwrap(),
            "urn:v:1.8 v_1.8.xsd urn:own:2.5 dir_1.8/own_2.5.xsd"
        );
        assert_eq!(relocate(locations, "urn:own:1.8"), None);
    }
}
