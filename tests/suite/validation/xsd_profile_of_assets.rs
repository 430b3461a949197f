//! The profile `xsd` against xmllint, on valid documents changed one step at a time.

use std::collections::BTreeSet;

use fastrand::Rng;
use mtconnect_assets::{Document, Profile, Release};

use crate::common::tree::Tree;
use crate::common::{Xmllint, every_asset, findings};

const VALUES: &[&str] = &[
    "",
    " ",
    "0",
    "1",
    "-1",
    "+7",
    " 5 ",
    "007",
    "1.5",
    "1.",
    ".5",
    "-.5e-3",
    "1e",
    "1E+2",
    "1e999",
    "1,5",
    "INF",
    "-INF",
    "+INF",
    "NaN",
    " NaN ",
    "inf",
    "true",
    "True",
    " false ",
    "4294967294",
    "4294967295",
    "18446744073709551615",
    "999999999999999999999999",
    "9999999999999999999999999",
    "1 2 3",
    " 1  2\t3 ",
    "1 2",
    "1 2 3 4",
    "1 x 3",
    "2026-03-01T08:00:00",
    " 2026-03-01T08:00:00Z ",
    "2026-03-01T24:00:00Z",
    "2026-03-01T24:00:01Z",
    "2026-02-29T08:00:00Z",
    "2024-02-29T08:00:00.123456789012+14:00",
    "2026-03-01T08:00:00+14:01",
    "2026-03-01T08:00:60Z",
    "12026-03-01T08:00:00Z",
    "-0044-03-15T12:00:00",
    "0000-01-01T00:00:00",
    "2026-03-01",
    "word",
    "two words",
    "a:b",
    "_a.b-c",
    "Ø",
    "a/b",
    "x:VALUE",
    "ab:VALUE",
    "m:VALUE",
    "x:value",
    "NEW",
    " NEW",
    "new",
    "GRAM",
    "INCH",
    "MINUTE",
    "STANDBY",
    "RETURN_POT",
    "COMPLETE",
    "locator",
    " locator ",
    "simple",
    "1-4,6",
    "4-2",
    "1, 2",
    "http://a.example/b c",
    "http://a.example:port/",
    "http://[::1]:80/x?y#z",
    "50%",
    "%41",
    "a#b#c",
    "1:2",
    "mills",
    "main",
    "a[1]",
];

/// Each asset type of the release in a document of its own, without what the XSD objects to.
fn valid_documents(release: Release) -> Vec<(String, Tree)> {
    let whole = every_asset().convert(release).unwrap().value;
    let alone = |asset: &mtconnect_assets::Asset| {
        let mut document = Document::new();
        document.release = release;
        document.header = whole.header.clone();
        document.assets = vec![asset.clone()];
        let mut tree = Tree::parse(&document.to_xml().unwrap());
        while let Some(finding) = findings(tree.to_xml(), Profile::Xsd).pop() {
            tree.remove(&finding.path);
        }
        Some((tree.children[1].children.first()?.name.clone(), tree))
    };
    whole.assets.iter().filter_map(alone).collect()
}

pub fn mutate(tree: &mut Tree, rng: &mut Rng, donor: &mut Tree) {
    let place = rng.choice(tree.places()).unwrap();
    let foreign = rng.choice(donor.places()).unwrap();
    let donor = donor.at(&foreign).clone();
    let value = *rng.choice(VALUES).unwrap();
    let index = place[place.len() - 1];
    let siblings = &mut tree.at(&place[..place.len() - 1]).children;
    let attributes: Vec<_> = (0..siblings[index].attributes.len())
        .filter(|attribute| {
            !siblings[index].attributes[*attribute]
                .0
                .starts_with("xmlns")
        })
        .collect();
    match (rng.u8(..14), rng.choice(attributes)) {
        (0, _) => {
            siblings.remove(index);
        }
        (1, _) => siblings.insert(index, siblings[index].clone()),
        (2 | 3, _) => {
            let moved = siblings.remove(index);
            siblings.insert(rng.usize(..=siblings.len()), moved);
        }
        (4, _) => siblings[index].name = donor.name,
        // Open content is checked only against the elements of assets; docs/validation.md lists
        // that exception.
        (5, _)
            if ["Description", "CuttingToolDefinition", "QIFDocument"]
                .contains(&siblings[index].name.as_str()) =>
        {
            siblings[index].children.push(Tree {
                name: "Weight".into(),
                text: value.into(),
                ..Tree::default()
            });
        }
        (5, _) => siblings[index].children.push(donor),
        (6, Some(attribute)) => {
            siblings[index].attributes.remove(attribute);
        }
        (7, _) => {
            let added = rng
                .choice(donor.attributes)
                .filter(|(name, _)| !name.contains(':'))
                .unwrap_or(("extra".into(), value.into()));
            siblings[index]
                .attributes
                .retain(|(name, _)| *name != added.0);
            siblings[index].attributes.push(added);
        }
        (8..=11, Some(attribute)) => siblings[index].attributes[attribute].1 = value.into(),
        _ => siblings[index].text = value.into(),
    }
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn the_xsd_profile_agrees_with_xmllint() {
    let xmllint = Xmllint::new();
    let rounds = std::env::var("MTCONNECT_ROUNDS").map_or(100, |rounds| rounds.parse().unwrap());
    let mut rng = Rng::with_seed(4);
    let mut donor = Tree::parse(&every_asset().to_xml().unwrap());
    let mut types = BTreeSet::new();
    let mut disagreements = Vec::new();
    let mut total = 0;
    let mut valid = 0;
    for release in mtconnect_assets::RELEASES.iter().copied() {
        let bases = valid_documents(release);
        let mut documents: Vec<_> = bases.iter().map(|(_, tree)| tree.to_xml()).collect();
        for (name, base) in &bases {
            types.insert(name.clone());
            documents.extend((0..rounds).map(|_| {
                let mut tree = base.clone();
                mutate(&mut tree, &mut rng, &mut donor);
                tree.to_xml()
            }));
        }
        let verdicts = xmllint.verdicts(release, &documents);
        assert!(
            !bases.is_empty() && verdicts[..bases.len()].iter().all(|verdict| *verdict),
            "an unchanged document of {release} is invalid"
        );
        for (document, is_valid) in documents.iter().zip(verdicts) {
            let ours = findings(document, Profile::Xsd);
            if ours.iter().all(|finding| !finding.is_error()) != is_valid {
                disagreements.push(format!(
                    "xmllint accepts: {is_valid}; we say: {:?}\n{document}",
                    ours.first().map(ToString::to_string)
                ));
            }
            total += 1;
            valid += usize::from(is_valid);
        }
    }
    println!("{total} documents, of which {valid} are valid");
    assert!(
        disagreements.is_empty(),
        "{} of {total}:\n{}",
        disagreements.len(),
        disagreements.join("\n")
    );
    assert!(
        types.len() >= 15 && total >= 3000 && valid > total / 5 && valid < total * 4 / 5,
        "{types:?}, {valid} of {total}"
    );
}
