//! What a release says more strictly than the one type for all releases can.

use std::collections::BTreeMap;

use super::widen::widen;
use crate::api::{Claim, Field, Member, Narrowing, Route, Scalar, Type};
use crate::model::ReleaseSet;

/// A release allows as many as the most generous of its own sources does.
pub fn lower_maxima(route: &Route, claims: &[Claim]) -> BTreeMap<u32, ReleaseSet> {
    let mut maxima: BTreeMap<u32, ReleaseSet> = BTreeMap::new();
    for release in route.releases.each() {
        let own = claims
            .iter()
            .filter(|claim| claim.form == route.form && claim.releases.meets(release));
        if let Some(max) = own
            .map(|claim| claim.max)
            .max()
            .filter(|max| *max < route.max)
        {
            *maxima.entry(max).or_default() |= release;
        }
    }
    maxima
}

/// A release needs as few as the most generous of its own sources does.
pub fn minima(field: &Field) -> BTreeMap<u32, ReleaseSet> {
    let mut minima: BTreeMap<u32, ReleaseSet> = BTreeMap::new();
    for release in field.releases().each() {
        let own = claims_in(&field.claims, release);
        if let Some(min @ 2..) = own.iter().map(|claim| claim.min).min() {
            *minima.entry(min).or_default() |= release;
        }
    }
    minima
}

/// What is asked of a value in every release.
struct Common<'a> {
    ty: &'a Type,
    is_restricted: bool,
    is_fixed: bool,
    most: Option<u32>,
}

/// For each release, what all of its own sources ask of a value, where the field does not say as
/// much.
pub fn narrowings(field: &Field) -> Vec<Narrowing> {
    let common = Common {
        ty: &field.ty,
        is_restricted: field.restriction.is_some(),
        is_fixed: field.fixed.is_some(),
        most: field.list.map(|(_, most)| most),
    };
    common.narrowings(&field.claims, field.releases())
}

/// The same for a member of a group.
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
    let own = claims.iter().filter(|claim| claim.releases.meets(release));
    own.collect()
}

impl Common<'_> {
    fn narrowings(&self, claims: &[Claim], releases: ReleaseSet) -> Vec<Narrowing> {
        let mut all: Vec<Narrowing> = Vec::new();
        for release in releases.each() {
            let Some(own) = self.narrowing(&claims_in(claims, release)) else {
                continue;
            };
            let is_same = |known: &&mut Narrowing| {
                Narrowing {
                    releases: known.releases,
                    ..own.clone()
                } == **known
            };
            match all.iter_mut().find(is_same) {
                Some(known) => known.releases |= release,
                None => all.push(Narrowing {
                    releases: release,
                    ..own
                }),
            }
        }
        all
    }

    /// What the claims of one release come to, with no releases set.
    fn narrowing(&self, claims: &[&Claim]) -> Option<Narrowing> {
        let first = claims.first()?;
        let widest = claims
            .iter()
            .try_fold(first.ty.clone(), |ty, claim| widen(ty, claim.ty.clone()))?;
        let agreed = |fact: fn(&Claim) -> &Option<String>| {
            let is_agreed = claims.iter().all(|claim| fact(claim) == fact(first));
            fact(first).clone().filter(|_| is_agreed)
        };
        let is_raw = matches!(widest, Type::Scalar(Scalar::Markup | Scalar::Element));
        let is_parsed = !is_raw && widest != Type::Scalar(Scalar::Text);
        let most = claims.iter().map(|claim| claim.list.unwrap_or(1)).max();
        let narrowing = Narrowing {
            releases: ReleaseSet::NONE,
            restriction: agreed(|claim| &claim.restriction).filter(|_| !self.is_restricted),
            fixed: agreed(|claim| &claim.fixed).filter(|_| !self.is_fixed),
            // One text may have spaces in it, and is then no list.
            most: most.filter(|_| is_parsed && most < self.most),
            is_plain_text: !is_raw && *self.ty == Type::Scalar(Scalar::Markup),
            ty: (is_parsed && widest != *self.ty).then_some(widest),
        };
        (narrowing != Narrowing::default()).then_some(narrowing)
    }
}
