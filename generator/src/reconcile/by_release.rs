//! What a release says more strictly than the one type for all releases can.

use std::collections::BTreeMap;

use super::widen::widen;
use crate::api::{Claim, Field, Narrowing, Route, Scalar, Type};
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

/// For each release, the type and the facets that all of its own sources have, where the field's
/// do not say as much.
pub fn narrowings(field: &Field) -> Vec<Narrowing> {
    let mut all: Vec<Narrowing> = Vec::new();
    for release in field.releases().each() {
        let Some(own) = narrowing(field, release) else {
            continue;
        };
        match all
            .iter_mut()
            .find(|known| known.ty == own.ty && known.restriction == own.restriction)
        {
            Some(known) => known.releases |= release,
            None => all.push(own),
        }
    }
    all
}

fn narrowing(field: &Field, release: ReleaseSet) -> Option<Narrowing> {
    let claims: Vec<&Claim> = field
        .claims
        .iter()
        .filter(|claim| claim.releases.meets(release))
        .collect();
    let first = claims.first()?;
    let widest = claims
        .iter()
        .try_fold(first.ty.clone(), |ty, claim| widen(ty, claim.ty.clone()))?;
    let is_agreed = claims
        .iter()
        .all(|claim| claim.restriction == first.restriction);
    let restriction = first
        .restriction
        .clone()
        .filter(|_| is_agreed && field.restriction.is_none());
    let is_parsed = !matches!(
        widest,
        Type::Scalar(Scalar::Text | Scalar::Markup | Scalar::Element)
    );
    let ty = (is_parsed && widest != field.ty).then_some(widest);
    (ty.is_some() || restriction.is_some()).then_some(Narrowing {
        releases: release,
        ty,
        restriction,
    })
}
