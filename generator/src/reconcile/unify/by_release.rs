//! Works out what a single release demands beyond the one type that serves all releases.

use std::collections::BTreeMap;

use super::widen::widen;
use crate::ir::{Claim, Field, Member, Narrowing, Route, Scalar, Type};
use crate::model::ReleaseSet;

/// Returns the maximum counts that are below the route's own. A release allows the highest count
/// that any of its sources allows.
pub fn lower_maxima(route: &Route, claims: &[Claim]) -> BTreeMap<u32, ReleaseSet> {
    let mut maxima: BTreeMap<u32, ReleaseSet> = BTreeMap::new();
    for release in route.releases.each() {
        let in_release = claims
            .iter()
            .filter(|claim| claim.form == route.form && claim.releases.meets(release));
        if let Some(max) = in_release
            .map(|claim| claim.max)
            .max()
            .filter(|max| *max < route.max)
        {
            *maxima.entry(max).or_default() |= release;
        }
    }
    maxima
}

/// Returns the minimum counts above 1. A release requires the lowest count that any of its sources
/// requires.
pub fn minima(field: &Field) -> BTreeMap<u32, ReleaseSet> {
    let mut minima: BTreeMap<u32, ReleaseSet> = BTreeMap::new();
    for release in field.releases().each() {
        let in_release = claims_in(&field.claims, release);
        if let Some(min @ 2..) = in_release.iter().map(|claim| claim.min).min() {
            *minima.entry(min).or_default() |= release;
        }
    }
    minima
}

/// The limits that apply to a value in every release.
struct Common<'a> {
    ty: &'a Type,
    is_restricted: bool,
    is_fixed: bool,
    most: Option<u32>,
}

/// Returns, for each release, the limits that all of its sources put on a value and that the field
/// itself lacks.
pub fn narrowings(field: &Field) -> Vec<Narrowing> {
    let common = Common {
        ty: &field.ty,
        is_restricted: field.restriction.is_some(),
        is_fixed: field.fixed.is_some(),
        most: field.list.map(|(_, most)| most),
    };
    common.narrowings(&field.claims, field.releases())
}

/// Returns the [`narrowings`] of a member of a group.
pub fn member_narrowings(member: &Member) -> Vec<Narrowing> {
    let common = Common {
        ty: &member.ty,
        is_restricted: member.restriction.is_some(),
        is_fixed: false,
        most: None,
    };
    common.narrowings(&member.claims, member.releases)
}

fn claims_in(claims: &[Claim], release: ReleaseSet) -> Vec<&Claim> {
    let in_release = claims.iter().filter(|claim| claim.releases.meets(release));
    in_release.collect()
}

impl Common<'_> {
    fn narrowings(&self, claims: &[Claim], releases: ReleaseSet) -> Vec<Narrowing> {
        let mut all: Vec<Narrowing> = Vec::new();
        for release in releases.each() {
            let Some(narrowing) = self.narrowing(&claims_in(claims, release)) else {
                continue;
            };
            let is_same = |known: &&mut Narrowing| {
                Narrowing {
                    releases: known.releases,
                    ..narrowing.clone()
                } == **known
            };
            match all.iter_mut().find(is_same) {
                Some(known) => known.releases |= release,
                None => all.push(Narrowing {
                    releases: release,
                    ..narrowing
                }),
            }
        }
        all
    }

    /// Combines the claims of one release into a narrowing, whose releases are left empty.
    fn narrowing(&self, claims: &[&Claim]) -> Option<Narrowing> {
        let first = claims.first()?;
        let widest = claims
            .iter()
            .try_fold(first.ty.clone(), |ty, claim| widen(ty, claim.ty.clone()))?;
        let agreed = |fact: fn(&Claim) -> &Option<String>| {
            let is_agreed = claims.iter().all(|claim| fact(claim) == fact(first));
            if is_agreed { fact(first).clone() } else { None }
        };
        let is_raw = matches!(widest, Type::Scalar(Scalar::Markup | Scalar::Element));
        let is_parsed = !is_raw && widest != Type::Scalar(Scalar::Text);
        let most = claims.iter().map(|claim| claim.list.unwrap_or(1)).max();
        let narrowing = Narrowing {
            releases: ReleaseSet::NONE,
            restriction: if self.is_restricted {
                None
            } else {
                agreed(|claim| &claim.restriction)
            },
            fixed: if self.is_fixed {
                None
            } else {
                agreed(|claim| &claim.fixed)
            },
            // A text may contain spaces without being a list, so only parsed values are counted.
            most: if is_parsed && most < self.most {
                most
            } else {
                None
            },
            is_plain_text: !is_raw && *self.ty == Type::Scalar(Scalar::Markup),
            ty: (is_parsed && widest != *self.ty).then_some(widest),
        };
        (narrowing != Narrowing::default()).then_some(narrowing)
    }
}
